// The one dialog.

/** @import {Child} from "./dom.js" */
import { byId, fill } from "./dom.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());

/** @param {string} title @param {Child[]} content */
export function showDialog(title, content) {
  byId("dialog-title").textContent = title;
  fill(byId("dialog-body"), content);
  if (!dialog.open) dialog.showModal();
}
