// The language, and how words and numbers are shown in it.

/** @import {Estimate} from "./types.js" */
import { state } from "./state.js";
import { words } from "./words.js";

/** @returns {"en" | "es"} */
export function language() {
  const wanted = [state.lang, ...navigator.languages].find((tag) => /^(en|es)\b/.test(tag ?? ""));
  return wanted?.startsWith("es") ? "es" : "en";
}

/** Each {} in the text takes the next value. @param {keyof typeof words} key @param {...(string | number)} values */
export const t = (key, ...values) => words[key][language() === "es" ? 1 : 0].replace(/\{\}/g, () => String(values.shift()));

/** Words for a name that the server gives, or the name itself. @param {string} key */
export const named = (key) => (key in words ? t(/** @type {keyof typeof words} */ (key)) : key);

/** Fills in the texts that the page itself holds. */
export function translatePage() {
  document.documentElement.lang = language();
  for (const element of document.querySelectorAll("[data-text], [data-label], [data-placeholder]")) {
    const { text, label, placeholder } = /** @type {HTMLElement} */ (element).dataset;
    if (text) element.textContent = named(text);
    if (label) element.setAttribute("aria-label", named(label));
    if (placeholder) element.setAttribute("placeholder", named(placeholder));
  }
}

/** Three significant digits, and every digit before the point. Both languages use the point, as Mexico does.
 * @param {number | null | undefined} value */
export function number(value) {
  if (typeof value !== "number") return "–";
  return Math.abs(value) >= 100 ? value.toFixed(0) : String(+value.toPrecision(3));
}

/** @param {number | null} lower @param {number | null} upper */
export const range = (lower, upper) => `${number(lower)}${(lower ?? 0) < 0 ? " … " : "–"}${number(upper)}`;

/** @param {Estimate} e */
export const interval = (e) => (e.lower === null ? "" : t("interval", `${range(e.lower, e.upper)} ${e.unit}`.trim()));

/** Spells "36h" as "36 h". @param {string} duration */
export const durationLabel = (duration) => duration.replace(/(?<=\d)(?=[a-z])/, " ");

/** @param {number} lon @param {number} lat */
export const position = (lon, lat) =>
  `${Math.abs(lat).toFixed(4)}° ${lat < 0 ? "S" : "N"}, ${Math.abs(lon).toFixed(4)}° ${lon < 0 ? t("west") : "E"}`;
