// Starts the viewer: each part watches the state and draws itself.

import { addBasin, isBasinFile, useBasinFile } from "./basin.js";
import { catalogue, currentLayer, loadCatalogue } from "./catalogue.js";
import { addControls } from "./controls.js";
import { byId } from "./dom.js";
import { addDrawing } from "./draw.js";
import { showGIS } from "./gis.js";
import { addIsolines } from "./isolines.js";
import { addBase, addSiteMarker, createMap } from "./map.js";
import { addPanel } from "./panel.js";
import { showQuality } from "./quality.js";
import { addSearch } from "./search.js";
import { acceptFiles, answerSites, showSites } from "./sites.js";
import { update, watch } from "./state.js";
import { addStations } from "./stations.js";
import { track } from "./status.js";
import { addSurface } from "./surface.js";
import { language, t, translatePage } from "./text.js";

function addLanguage() {
  const button = byId("language");
  button.onclick = () => update({ lang: language() === "es" ? "en" : "es" });
  watch(language, () => {
    translatePage();
    button.textContent = t("otherLanguage");
    if (catalogue && catalogue.language !== language()) track(loadCatalogue().then(() => update({})));
  });
}

async function start() {
  addLanguage();
  if (typeof L === "undefined") throw new Error(t("noLeaflet"));
  while (!catalogue) await loadCatalogue(); // again, if the language changed meanwhile
  watch(() => catalogue.language, () => (document.title = byId("title").textContent = catalogue.atlas.title));

  const map = createMap(catalogue.atlas, currentLayer().bounds);
  addPanel();
  for (const add of [addControls, addSurface, addIsolines, addStations, addSiteMarker, addSearch, addBasin, addDrawing]) add(map);
  byId("open-quality").onclick = () => track(showQuality());
  byId("open-gis").onclick = () => track(showGIS());
  byId("open-sites").onclick = showSites;
  acceptFiles(async (file) => ((await isBasinFile(file)) ? useBasinFile(file) : answerSites(file)));
  await addBase(map);
  document.body.dataset.ready = "true";
}

track(start());
