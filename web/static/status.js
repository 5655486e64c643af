// The line that says that the page is loading, or what went wrong.

import { byId } from "./dom.js";
import { t } from "./text.js";

const line = byId("status");
let pending = 0;
let failure = "";

function show() {
  line.textContent = failure || (pending ? t("loading") : "");
  line.className = failure ? "error" : "busy";
}

/** @param {unknown} error */
export const wasAborted = (error) => error instanceof DOMException && error.name === "AbortError";

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export function showError(error) {
  if (!wasAborted(error)) failure = messageOf(error);
  show();
}

export function clearError() {
  failure = "";
  show();
}

/** Shows that work is under way, and its error if it fails. @param {Promise<unknown>} work */
export async function track(work) {
  pending++;
  show();
  await work.catch(showError);
  pending--;
  show();
}

line.addEventListener("click", clearError);
