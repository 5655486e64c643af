// "How good is this map?"

/** @import {Check} from "./types.js" */
import { currentSettings, currentView, layerPath } from "./catalogue.js";
import { showDialog } from "./dialog.js";
import { make } from "./dom.js";
import { charts, heading, hint, table, warningList } from "./parts.js";
import { number, t } from "./text.js";

/** @param {number | null} share */
const percent = (share) => (share === null ? "–" : `${Math.round(100 * Math.max(0, share))}%`);

/** What left-out stations say of the duration and return period on show. @param {string} title @param {Check} check */
function checkParts(title, { stations, typical_error_percent: error, exceedances: counts }) {
  if (error === null) return [heading(title), make("p", {}, t("noCheck"))];
  const rows = [[t("typicalError"), `${Math.round(error)}%`]];
  if (counts) {
    rows.push([t("expectedIn", counts.years, counts.stations), number(counts.expected)], [t("overEstimate"), String(counts.value)], [t("overDesign"), String(counts.design)]);
  }
  return [heading(title), make("p", {}, t("qualityIntro", stations)), table([t("measure"), t("result")], rows), counts && hint(t("sharedYears"))];
}

export async function showQuality() {
  const view = await currentView();
  const { variogram, cross_validation: scores } = view;
  const { title, unit } = view.kriged ?? view;
  if (!variogram || !scores) return;
  const size = (/** @type {number | null} */ value) => `${number(value)} ${unit}`;
  showDialog(t("quality"), [
    ...(view.left_out
      ? [...checkParts(view.title, view.left_out), heading(t("restsOn", title))]
      : [make("p", {}, t("qualityIntro", scores.stations), " ", t("qualityOf", title))]),
    table([t("measure"), t("result")], [
      [t("rmse"), size(scores.rmse)], [t("bias"), size(scores.bias)], [t("r2"), percent(scores.r2)], [t("coverage"), percent(scores.coverage_90)],
    ]),
    scores.rmse !== null && charts(layerPath(), currentSettings(), { "cross-validation": t("crossChart"), variogram: t("variogramChart") }),
    hint(t("variogramHint"), " ", make("code", {}, variogram.spec.replace(/\d+\.\d+/g, (digits) => number(+digits)))),
    warningList(variogram.warnings),
  ]);
}
