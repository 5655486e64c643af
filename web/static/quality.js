// "How good is this map?"

import { currentSettings, currentView, layerPath } from "./catalogue.js";
import { showDialog } from "./dialog.js";
import { make } from "./dom.js";
import { charts, hint, table, warningList } from "./parts.js";
import { number, t } from "./text.js";

/** @param {number | null} share */
const percent = (share) => (share === null ? "–" : `${Math.round(100 * Math.max(0, share))}%`);

export async function showQuality() {
  const view = await currentView();
  const { variogram, cross_validation: scores } = view;
  const { title, unit } = view.kriged ?? view;
  if (!variogram || !scores) return;
  const size = (/** @type {number | null} */ value) => `${number(value)} ${unit}`;
  showDialog(t("quality"), [
    make("p", {}, t("qualityIntro", scores.stations), " ", t("qualityOf", title)),
    table([t("measure"), t("result")], [
      [t("rmse"), size(scores.rmse)], [t("bias"), size(scores.bias)], [t("r2"), percent(scores.r2)], [t("coverage"), percent(scores.coverage_90)],
    ]),
    scores.rmse !== null && charts(layerPath(), currentSettings(), { "cross-validation": t("crossChart"), variogram: t("variogramChart") }),
    hint(t("variogramHint"), " ", make("code", {}, variogram.spec.replace(/\d+\.\d+/g, (digits) => number(+digits)))),
    warningList(variogram.warnings),
  ]);
}
