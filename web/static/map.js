// The map itself: its position, the land beneath, and the chosen site.

/** @import {Atlas, Bounds} from "./types.js" */
import { getJSON } from "./api.js";
import { byId, make } from "./dom.js";
import { chooseSite, site, state, update, watch } from "./state.js";
import { language, t } from "./text.js";

/** Leaflet shows attributions as HTML. @param {string} text */
const escaped = (text) => make("span", {}, text).innerHTML;

const onPhone = () => matchMedia("(max-width: 760px)").matches;

/** The margins that the cards cover. @returns {L.FitBoundsOptions} */
function clearOfCards() {
  const panel = byId("panel").hidden ? 0 : 1;
  return onPhone()
    ? { paddingTopLeft: [16, 130], paddingBottomRight: [16, panel ? 0.62 * innerHeight + 30 : 140] }
    : { paddingTopLeft: [360, 30], paddingBottomRight: [30 + panel * (byId("panel").offsetWidth + 90), 30] };
}

/** @param {Bounds} bounds */
export const boxOf = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

/** @param {L.Map} map @param {Bounds} bounds */
export const fit = (map, bounds) => map.fitBounds(boxOf(bounds), { ...clearOfCards(), maxZoom: 12, animate: false });

/** A place on the copy of the world that is in view. @param {L.Map} map @param {number} lon @param {number} lat */
export const nearView = (map, lon, lat) => L.latLng(lat, lon + 360 * Math.round((map.getCenter().lng - lon) / 360));

/** @param {Atlas} atlas @param {Bounds} firstBounds */
export function createMap(atlas, firstBounds) {
  const map = L.map("map", { zoomControl: false, minZoom: 2, maxZoom: 16, zoomSnap: 0.5 });
  map.attributionControl.setPrefix("Leaflet").addAttribution(escaped([...atlas.sources, "Natural Earth"].join("; ")));
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  const zoom = L.control.zoom({ position: "topright" });
  watch(language, () => L.setOptions(zoom, { zoomInTitle: t("zoomIn"), zoomOutTitle: t("zoomOut") }) && zoom.addTo(map));
  Object.entries({ land: 100, streets: 150, coast: 300, stations: 450 }).forEach(([name, z]) => (map.createPane(name).style.zIndex = String(z)));

  const spelled = () => [map.getZoom(), map.getCenter().lat.toFixed(4), map.getCenter().lng.toFixed(4)].join("/");
  fit(map, firstBounds);
  watch(() => state.map, () => {
    const [z, lat, lon] = (state.map ?? "").split("/").map(parseFloat);
    if (Number.isFinite(z + lat + lon) && state.map !== spelled()) map.setView([lat, lon], z, { animate: false });
  });
  map.on("moveend", () => update({ map: spelled() }));
  return map;
}

/** Draws the land from the server's own outlines, and the street map if the user asks for it. @param {L.Map} map */
export async function addBase(map) {
  const [outlines, { basemap }] = await Promise.all([getJSON("v1/outlines.geojson"), getJSON("viewer.json")]);
  const drawn = (/** @type {string} */ pane, /** @type {L.StyleFunction} */ style) =>
    L.geoJSON(outlines, { pane, interactive: false, style: (f) => ({ ...style(f), renderer: renderers[pane] }) });
  /** @type {Record<string, L.Renderer>} */
  const renderers = { land: L.canvas({ pane: "land", padding: 0.3 }), coast: L.canvas({ pane: "coast", padding: 0.3 }) };
  const outline = L.layerGroup([
    drawn("land", (f) => ({ stroke: false, fill: f?.properties.kind === "land", fillColor: "#f4f2ec", fillOpacity: 1 })),
    drawn("coast", (f) => ({ fill: false, color: "#7d8b96", weight: 0.8, dashArray: f?.properties.kind === "land" ? "" : "4 3" })),
  ]);
  const streets = L.tileLayer(basemap.url, { pane: "streets", attribution: escaped(basemap.attribution) });
  const box = /** @type {HTMLInputElement} */ (byId("show-streets"));
  box.onchange = () => update({ streets: box.checked ? "1" : "0" });
  watch(() => state.streets, () => {
    box.checked = state.streets ? state.streets === "1" : basemap.on;
    map.removeLayer(box.checked ? outline : streets).addLayer(box.checked ? streets : outline);
  });
}

/** Lets a click, or Enter, choose a site, and marks it. @param {L.Map} map */
export function addSiteMarker(map) {
  const choose = (/** @type {L.LatLng} */ at) => (state.draw ? map.fire("corner", { latlng: at }) : chooseSite(at.wrap().lng, at.lat));
  map.on("click", (event) => choose(event.latlng));
  map.on("keypress", (event) => event.originalEvent.key === "Enter" && choose(map.getCenter()));
  const marker = L.marker([0, 0], { icon: L.divIcon({ className: "site-marker", iconSize: [16, 16] }), interactive: false, keyboard: false });
  watch(() => state.site, () => {
    const at = site();
    if (!at) return void marker.remove();
    marker.setLatLng(nearView(map, at.lon, at.lat)).addTo(map);
    requestAnimationFrame(() => map.panInside(marker.getLatLng(), clearOfCards())); // once the panel is open
  });
}
