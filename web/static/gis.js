// "Use in GIS": the shown layer's addresses and downloads.

import { currentView } from "./catalogue.js";
import { showDialog } from "./dialog.js";
import { make } from "./dom.js";
import { actions, heading, hint } from "./parts.js";
import { t } from "./text.js";

/** @param {string} title @param {string} url */
function copyable(title, url) {
  const input = make("input", { type: "text", readOnly: true, value: url, onfocus: () => input.select() });
  const button = make("button", { type: "button" }, t("copy"));
  button.onclick = async () => {
    input.select();
    // The clipboard's own interface exists only on https and localhost.
    const copied = await navigator.clipboard?.writeText(url).then(() => true, () => false) || document.execCommand("copy");
    if (copied) button.textContent = t("copied");
  };
  return make("div", { className: "address" }, make("label", {}, make("span", {}, title), input), button);
}

export async function showGIS() {
  const { title, kind, links } = await currentView();
  const root = links.self.slice(0, links.self.lastIndexOf("/v1/layers/"));
  const features = t(kind === "regions" ? "features" : "stations");
  const addresses = [
    [t("xyz"), links.tiles], [t("allLayers", "WMS"), `${root}/wms`], [t("allLayers", "WMTS"), `${root}/wmts`],
    [t("allLayers", "OGC API Features"), `${root}/ogc`], ["TileJSON", links.tilejson], [t("vectorTiles"), links.vector_tiles],
    ["Cloud-Optimised GeoTIFF", links.grid],
  ];
  const downloads = [
    ["GeoTIFF", links.grid], [t("asciiGrid"), links.grid_asc], [t("mapPicture"), links.map],
    [`${t("isolines")} (GeoJSON)`, links.contours], [`${t("isolines")} (KML)`, links.contours_kml],
    [`${features} (GeoJSON)`, links.features], [`${features} (KML)`, links.features_kml], [`${features} (CSV)`, links.features_csv],
  ];
  showDialog(t("gis"), [
    heading(t("addresses")), hint(title),
    ...addresses.filter(([, url]) => url).map(([name, url]) => copyable(name, url)),
    heading(t("downloads")),
    actions(...downloads.filter(([, href]) => href).map(([name, href]) => make("a", { className: "button", href, download: "" }, name))),
  ]);
}
