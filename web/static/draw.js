// Drawing a basin's outline on the map, by clicks or by keyboard.

import { byId, fill, make } from "./dom.js";
import { state, update, watch } from "./state.js";
import { language, t } from "./text.js";

export const outlineStyle = { color: "#d1401a", weight: 2.5, fillOpacity: 0.08, interactive: false };

/** @param {L.Map} map */
export function addDrawing(map) {
  /** @type {L.LatLng[]} */
  let corners = [];
  const sketch = L.layerGroup().addTo(map);
  const bar = byId("drawing");
  const finish = () => {
    if (corners.length >= 3) update({ draw: "", basin: corners.map(({ lng, lat }) => `${+lng.toFixed(4)},${+lat.toFixed(4)}`).join("/") });
  };
  const show = (/** @type {L.LatLng[]} */ now) => {
    corners = now;
    sketch.clearLayers().addLayer(L.polygon(corners, { ...outlineStyle, dashArray: "5 5" }));
    for (const corner of corners) sketch.addLayer(L.circleMarker(corner, { ...outlineStyle, radius: 4, fillColor: "#fff", fillOpacity: 1 }));
    fill(bar, [
      make("span", {}, t("drawHint")),
      make("button", { name: "finish", className: "primary", disabled: corners.length < 3, onclick: finish }, t("finish")),
      make("button", { name: "back", disabled: corners.length === 0, onclick: () => show(corners.slice(0, -1)) }, t("back")),
      make("button", { name: "cancel", onclick: () => update({ draw: "" }) }, t("cancel")),
    ]);
  };
  map.on("corner", (event) => {
    const at = /** @type {L.LeafletMouseEvent} */ (event).latlng;
    const isOn = (/** @type {L.LatLng | undefined} */ corner) => corner && map.project(corner).distanceTo(map.project(at)) < 8;
    // The second click of a double click falls on the last corner.
    if (isOn(corners[0]) || isOn(corners.at(-1))) finish();
    else show([...corners, at]);
  });
  addEventListener("keydown", (event) => void (event.key === "Escape" && state.draw && update({ draw: "" })));
  watch(language, () => show(corners));
  watch(() => state.draw, () => {
    bar.hidden = !state.draw;
    document.body.classList.toggle("drawing", !bar.hidden);
    if (state.draw) map.doubleClickZoom.disable();
    else setTimeout(() => state.draw || map.doubleClickZoom.enable(), 500);
    show([]);
  });
}
