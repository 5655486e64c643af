/** @typedef {{id: string, kind: string, title: string, links: Record<string, string>}} Layer */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} url */
async function getJSON(url) {
  const response = await fetch(url);
  const body = await response.json();
  if (!response.ok) throw new Error(body.detail);
  return body;
}

/** @param {unknown} error */
function showError(error) {
  element("status").textContent = error instanceof Error ? error.message : String(error);
}

/** @param {L.Map} map @param {Layer} layer @param {L.LatLng} at */
async function showValue(map, layer, at) {
  const { lng, lat } = at.wrap();
  const { value, lower, upper, unit } = await getJSON(`v1/layers/${layer.id}/value?lon=${lng}&lat=${lat}`);
  const text = document.createElement("span");
  text.textContent = value === null ? "No data here." : `${value} ${unit} (90% interval: ${lower} to ${upper})`;
  map.openPopup(text, at);
}

async function start() {
  if (typeof L === "undefined") {
    throw new Error("The map library did not load. Connect to the internet, or build Isoyeta with make, which embeds it.");
  }
  const [atlas, catalogue, outlines] = await Promise.all(["v1/atlas", "v1/layers", "v1/outlines.geojson"].map(getJSON));
  element("title").textContent = atlas.title;
  element("notice").textContent = atlas.notice;
  const [west, south, east, north] = atlas.bounds;
  const map = L.map("map").fitBounds([[south, west], [north, east]]);
  map.createPane("land").style.zIndex = "100";
  L.geoJSON(outlines, { pane: "land", interactive: false, style: { color: "#9aa7b0", weight: 1, fillColor: "#f6f4ef", fillOpacity: 1 } }).addTo(map);

  /** @type {Layer[]} */
  const layers = catalogue.layers;
  const select = /** @type {HTMLSelectElement} */ (element("layer"));
  select.append(...layers.map((layer) => new Option(layer.title, layer.id)));
  const tiles = L.tileLayer("").addTo(map);
  const show = () => {
    const { id } = layers[select.selectedIndex];
    tiles.setUrl(`v1/layers/${id}/tiles/{z}/{x}/{y}{r}.png`);
    Object.assign(element("legend"), { src: `v1/layers/${id}/legend.png`, hidden: false });
    map.closePopup();
  };
  select.addEventListener("change", show);
  show();
  map.on("click", (event) => {
    const layer = layers[select.selectedIndex];
    if (layer.links.value) showValue(map, layer, event.latlng).catch(showError);
  });
  element("status").textContent = "Click the map for a value.";
}

start().catch(showError);
