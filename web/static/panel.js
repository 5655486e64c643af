// The side panel, which shows the chosen site, station or basin.

import { latest } from "./api.js";
import { basinPanel, stormKeys } from "./basin.js";
import { viewKey } from "./catalogue.js";
import { byId, fill, make } from "./dom.js";
import { actions } from "./parts.js";
import { question, questionKeys, sitePanel } from "./site.js";
import { pick, site, state, update, watch } from "./state.js";
import { stationPanel } from "./station.js";
import { messageOf, track, wasAborted } from "./status.js";
import { position, t } from "./text.js";

export function addPanel() {
  const [panel, title, body] = ["panel", "panel-title", "panel-body"].map(byId);
  const close = () => {
    update({ site: "", station: "", basin: "" });
    byId("map").focus();
  };
  byId("close-panel").onclick = close;
  panel.onkeydown = (event) => void (event.key === "Escape" && close());
  watch(() => [state.site, state.station, state.basin], () => body.scrollTo(0, 0));

  const signal = latest();
  watch(() => [state.site, state.station, state.basin, viewKey(), question(), pick(stormKeys)], () => {
    const [current, at] = [signal(), site()];
    panel.hidden = !at && !state.station && !state.basin;
    document.body.classList.toggle("with-panel", !panel.hidden);
    if (panel.hidden) return fill(body, []);
    title.textContent = state.station ? t("station") : at ? position(at.lon, at.lat) : t("basin");
    body.ariaBusy = "true";
    track((async () => {
      try {
        const page = await (state.station ? stationPanel(state.station, current) : at ? sitePanel(at, current) : basinPanel(current));
        title.textContent = page.title;
        fill(body, page.content);
      } catch (error) {
        if (wasAborted(error)) return;
        const reset = () => update(Object.fromEntries([...questionKeys, ...stormKeys].map((key) => [key, ""])));
        fill(body, [
          make("p", { className: "failure", role: "alert" }, messageOf(error)),
          Object.keys(pick([...questionKeys, "areal_reduction"])).length > 0 && actions(make("button", { onclick: reset }, t("undo"))),
        ]);
      }
      body.ariaBusy = "false";
    })());
  });
}
