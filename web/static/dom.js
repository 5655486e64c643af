// Building elements. Strings always become text nodes, so users' text stays text.

/** @typedef {Node | string | null | undefined | false} Child */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...present(children));
  return element;
}

/** Replaces an element's content, and keeps the focus on the field of the same name.
 * @param {HTMLElement} element @param {Child[]} children */
export function fill(element, children) {
  const focused = element.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  element.replaceChildren(...present(children));
  if (focused) /** @type {HTMLElement | null} */ (element.querySelector(`[name="${focused}"]`))?.focus({ preventScroll: true });
}
