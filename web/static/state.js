// The whole view, kept in the address so that a link restores it.

/** @import {Layer, Query} from "./types.js" */

const read = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** @type {Query} */
export let state = read();

/** @type {{key: () => unknown, last: string | undefined, react: () => void}[]} */
const watchers = [];

function notify() {
  for (const watcher of watchers) {
    const key = JSON.stringify([watcher.key()]);
    if (key !== watcher.last) {
      watcher.last = key;
      watcher.react();
    }
  }
}

/** Reacts now, and whenever the key changes. @param {() => unknown} key @param {() => void} react */
export function watch(key, react) {
  watchers.push({ key, last: undefined, react });
  notify();
}

/** An empty value removes its key. @param {Query} changes */
export function update(changes) {
  state = Object.fromEntries(Object.entries({ ...state, ...changes }).filter(([, value]) => value));
  const hash = new URLSearchParams(state).toString().replaceAll("%2C", ",").replaceAll("%2F", "/");
  history.replaceState(null, "", `#${hash}`);
  notify();
}

addEventListener("hashchange", () => {
  state = read();
  notify();
});

/** Those of the named keys that are set. @param {string[]} names @returns {Query} */
export const pick = (names) => Object.fromEntries(names.filter((name) => state[name]).map((name) => [name, state[name]]));

/** @param {Layer} layer */
export const settingsOf = (layer) => pick(layer.parameters.map((p) => p.name));

/** The chosen place, if any. */
export function site() {
  const [lon, lat] = (state.site ?? "").split(",").map(parseFloat);
  return Number.isFinite(lon + lat) ? { lon, lat } : null;
}

/** @param {number} lon @param {number} lat @param {string} station */
export function chooseSite(lon, lat, station = "") {
  update({ site: `${+lon.toFixed(5)},${+lat.toFixed(5)}`, station, basin: "" });
}
