// Finding a typed position or station.

import { getJSON, latest } from "./api.js";
import { byId, fill, make } from "./dom.js";
import { nearView } from "./map.js";
import { hint } from "./parts.js";
import { chooseSite } from "./state.js";
import { stationPage } from "./stations.js";
import { track } from "./status.js";
import { t } from "./text.js";

/** @typedef {{label: string, lon: number, lat: number, id?: string, layer?: string}} Result */

const siteZoom = 8;

/** @param {L.Map} map */
export function addSearch(map) {
  const form = byId("search");
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const list = byId("results");
  const signal = latest();

  const go = (/** @type {Result} */ { lon, lat, id, layer }) => {
    fill(list, []);
    map.setView(nearView(map, lon, lat), Math.max(map.getZoom(), siteZoom), { animate: false });
    chooseSite(lon, lat, stationPage(layer, id ?? ""));
    byId("panel").focus();
  };
  const search = async (/** @type {boolean} */ submitted) => {
    const current = signal();
    if (input.value.trim().length < (submitted ? 1 : 3)) return fill(list, []);
    /** @type {{results: Result[]}} */
    const { results } = await getJSON("v1/locate", { q: input.value }, current);
    if (submitted && results.length === 1) return go(results[0]);
    fill(list, [
      ...results.map((result) => make("button", { type: "button", onclick: () => go(result) }, result.label)),
      submitted && results.length === 0 && hint(t("nothingFound")),
    ]);
  };
  input.oninput = () => search(false).catch(() => {}); // suggestions may fail quietly; submitting reports it
  form.onsubmit = (event) => {
    event.preventDefault();
    track(search(true));
  };
}
