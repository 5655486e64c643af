// The atlas's layers in the current language, and which of them is shown.

/** @import {Catalogue, View} from "./types.js" */
import { getJSON } from "./api.js";
import { settingsOf, state } from "./state.js";
import { language } from "./text.js";

/** @type {Catalogue & {language: string}} */
export let catalogue;

export async function loadCatalogue() {
  const asked = language();
  const [atlas, { layers }] = await Promise.all([getJSON("v1/atlas"), getJSON("v1/layers")]);
  if (asked === language()) catalogue = { atlas, layers, language: asked };
}

export const currentLayer = () => catalogue.layers.find((layer) => layer.id === state.layer) ?? catalogue.layers[0];

/** @param {string} rest */
export const layerPath = (rest = "") => `v1/layers/${currentLayer().id}${rest}`;

export const currentSettings = () => settingsOf(currentLayer());

/** Changes whenever the shown layer's numbers or words do. */
export const viewKey = () => [currentLayer().id, currentSettings(), catalogue.language];

/** @param {AbortSignal} [signal] @returns {Promise<View>} */
export const currentView = (signal) => getJSON(layerPath(), currentSettings(), signal);
