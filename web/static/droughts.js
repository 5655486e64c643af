// The part of a site's panel about droughts.

/** @import {Child} from "./dom.js" */
/** @import {Drought, Quantiles} from "./types.js" */
import { heading, hint, table } from "./parts.js";
import { language, number, range, t } from "./text.js";

/** @param {Drought} drought @returns {Child[]} */
export function droughtSection({ level, return_periods: periods, deficit_mm: deficit, duration_days: duration, count, month }) {
  const cells = (/** @type {Quantiles | null} */ q, /** @type {number} */ i) => (q ? [number(q.value[i]), range(q.lower[i], q.upper[i])] : ["–", "–"]);
  const likeliest = month && new Date(2001, month.value.indexOf(Math.max(...month.value))).toLocaleString(language(), { month: "long" });
  return [
    heading(t("droughts")),
    hint(t("droughtLevel", level, level), count && t("droughtCount", number(count.value)), likeliest && t("droughtMonth", likeliest)),
    table([t("period"), t("deficit"), t("bounds"), t("droughtDays"), t("bounds")],
      periods.map((period, i) => [String(period), ...cells(deficit, i), ...cells(duration, i)])),
  ];
}
