// A file of sites goes in, and comes back with values.

import { address, request } from "./api.js";
import { catalogue } from "./catalogue.js";
import { showDialog } from "./dialog.js";
import { byId, make } from "./dom.js";
import { actions, warningList } from "./parts.js";
import { question } from "./site.js";
import { messageOf, track } from "./status.js";
import { t } from "./text.js";

const picker = /** @type {HTMLInputElement} */ (byId("sites-file"));
const chooseButton = (className = "") => make("button", { className, onclick: () => picker.click() }, t("chooseFile"));
let result = "";

export function showSites() {
  const [west, south, east, north] = catalogue.atlas.bounds;
  const example = `${t("sitesExample")}\nA,${((west + east) / 2).toFixed(3)},${((south + north) / 2).toFixed(3)}`;
  showDialog(t("sites"), [make("p", {}, t("sitesIntro")), make("pre", {}, example), actions(chooseButton("primary"))]);
}

/** @param {File} file */
export async function answerSites(file) {
  try {
    const response = await request(address("v1/points", { ...question(), format: "csv" }), { method: "POST", body: file });
    URL.revokeObjectURL(result);
    // Excel reads accents only after a byte-order mark.
    result = URL.createObjectURL(new Blob(["\uFEFF", await response.text()], { type: "text/csv" }));
    const download = `${file.name.replace(/\.[^.]*$/, "")}-isoyeta.csv`;
    showDialog(t("sites"), [
      make("p", {}, t("sitesReady", file.name)),
      warningList([catalogue.atlas.notice].filter(Boolean)),
      actions(make("a", { id: "sites-download", className: "button primary", href: result, download }, t("downloadCSV")), chooseButton()),
    ]);
  } catch (error) {
    showDialog(t("sites"), [make("p", { className: "failure", role: "alert" }, `${file.name}: ${messageOf(error)}`), actions(chooseButton("primary"))]);
  }
}

/** Hands a picked or dropped file on. @param {(file: File) => Promise<void>} use */
export function acceptFiles(use) {
  picker.onchange = () => {
    if (picker.files?.[0]) track(use(picker.files[0]));
    picker.value = "";
  };
  const highlight = (/** @type {boolean} */ on) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    highlight(event.dataTransfer?.types.includes("Files") ?? false);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    highlight(false);
    if (event.dataTransfer?.files[0]) track(use(event.dataTransfer.files[0]));
  });
}
