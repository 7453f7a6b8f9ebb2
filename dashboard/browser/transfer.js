// Downloading the report, the map, the scenario and the results.
import { SIDES, dialog, fill, h, save, stem } from "./dom.js";

export class DownloadDialog {
  /** `picture` gives the maps as they are now. */
  constructor(link, picture) {
    Object.assign(this, { link, picture, body: h("div.downloads"), message: h("p.fault", { role: "alert" }) });
    this.node = dialog("Download", "small", this.body, this.message);
  }

  open(run) {
    const isPaired = run.sides.length > 1;
    const buttons = (action, text, ending) =>
      run.sides.map((_, side) => {
        const name = `${stem(run.scenario)}${isPaired ? `-${SIDES[side]}` : ""}${ending}`;
        const onclick = (event) => this.fetch(event.target, action, { run: run.run, side }, name);
        return h("button.primary", { type: "button", onclick }, isPaired ? `${text} ${SIDES[side]}` : text);
      });
    const onclick = async () => save(await this.picture(), `${stem(run.scenario)}-map.png`);
    const entry = (controls, ...about) => [h("div", {}, controls), h("p", {}, about)];
    const entries = [
      entry(buttons("report", "Report", "-report.html"), "What was found in the days that are over, as one page to hand on."),
      entry(h("button.primary", { type: "button", onclick }, "Map"), "A picture of the map as it is now. While people travel, it shows where they set off."),
      entry(buttons("results", "Results", "-results.zip"), "The summary and tables of the days that are over, as CSV in a zip file."),
      entry(buttons("scenario", "Scenario", ".toml"), "Every setting, as TOML. Import reads it, and ", h("code", {}, "ridelab run"), " gives the same figures from it."),
    ];
    this.body.replaceChildren(...entries.flat());
    fill(this.message);
    this.node.showModal();
  }

  async fetch(button, action, request, name) {
    button.disabled = true;
    const { file, error } = await this.link.ask(action, request);
    button.disabled = false;
    fill(this.message, error);
    if (file) save(file, name);
  }
}
