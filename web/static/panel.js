// The side panel, which shows the chosen site or station.

import { latest } from "./api.js";
import { viewKey } from "./catalogue.js";
import { byId, fill, make } from "./dom.js";
import { actions } from "./parts.js";
import { question, questionKeys, sitePanel } from "./site.js";
import { site, state, update, watch } from "./state.js";
import { stationPanel } from "./station.js";
import { messageOf, track, wasAborted } from "./status.js";
import { position, t } from "./text.js";

export function addPanel() {
  const [panel, title, body] = ["panel", "panel-title", "panel-body"].map(byId);
  const close = () => {
    update({ site: "", station: "" });
    byId("map").focus();
  };
  byId("close-panel").onclick = close;
  panel.onkeydown = (event) => void (event.key === "Escape" && close());
  watch(() => [state.site, state.station], () => body.scrollTo(0, 0));

  const signal = latest();
  watch(() => [state.site, state.station, viewKey(), question()], () => {
    const [current, at] = [signal(), site()];
    panel.hidden = !at && !state.station;
    document.body.classList.toggle("with-panel", !panel.hidden);
    if (panel.hidden) return fill(body, []);
    title.textContent = at && !state.station ? position(at.lon, at.lat) : t("station");
    body.ariaBusy = "true";
    track((async () => {
      try {
        const page = at && !state.station ? await sitePanel(at, current) : await stationPanel(state.station, current);
        title.textContent = page.title;
        fill(body, page.content);
      } catch (error) {
        if (wasAborted(error)) return;
        const reset = () => update(Object.fromEntries([...questionKeys, "duration"].map((key) => [key, ""])));
        fill(body, [
          make("p", { className: "failure", role: "alert" }, messageOf(error)),
          Object.keys(question()).length > 0 && actions(make("button", { onclick: reset }, t("undo"))),
        ]);
      }
      body.ariaBusy = "false";
    })());
  });
}
