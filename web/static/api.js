// Requests to the server. Addresses are relative, so the page works under any sub-path.

/** @import {Query} from "./types.js" */
import { language, t } from "./text.js";

/** @param {string} path @param {Query} query */
export const address = (path, query = {}) => `${path}?${new URLSearchParams({ ...query, lang: language() })}`;

/** Fetches, and turns a refusal into an error in the server's words. @param {string} url @param {RequestInit} init */
export async function request(url, init = {}) {
  const response = await fetch(url, init).catch((error) => {
    throw init.signal?.aborted ? error : new Error(t("offline"));
  });
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw new Error(problem.detail ?? `${response.status} ${response.statusText}`);
  }
  return response;
}

/** @param {string} path @param {Query} query @param {AbortSignal} [signal] */
export const getJSON = async (path, query = {}, signal = undefined) => (await request(address(path, query), { signal })).json();

/** Returns a source of signals, each of which aborts the one before: only the last answer is shown. */
export function latest() {
  let controller = new AbortController();
  return () => {
    controller.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
