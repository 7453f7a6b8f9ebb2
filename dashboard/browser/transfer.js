// In and out: uploading a trips file, and downloading the scenario and its results.
import { SIDES, fill, h } from "./dom.js";
import { control } from "./settings.js";

const CHUNK = 2 ** 20;

function dialog(title, ...children) {
  const close = h("button", { type: "button", "aria-label": "Close", onclick: () => node.close() }, "×");
  const node = h("dialog", { "aria-label": title }, h("header.row", {}, h("h2", {}, title), close), children);
  return node;
}

export class UploadDialog {
  /** `start` begins a run, and gives the server's answer. */
  constructor(link, start, mostBytes) {
    Object.assign(this, { link, start, mostBytes });
    this.file = h("input", { type: "file", required: true, "aria-label": "Trips file" });
    const places = ["This scenario's city", "An open plane: any x and y, or longitude and latitude"];
    this.city = h("select", { "aria-label": "Where the trips are" }, places.map((place) => h("option", {}, place)));
    this.reading = h("div");
    this.message = h("p.fault", { role: "alert" });
    this.go = h("button.primary", {}, "Run these trips");
    const example = "role,origin_x,origin_y,destination_x,destination_y,earliest\ndriver,0,0,9,6,7:30\nrider,1,1,8,6,7:35";
    this.node = dialog(
      "Upload trips",
      h(
        "form",
        { onsubmit: (event) => this.submit(event) },
        h("p.quiet", {}, "A CSV, xlsx or Parquet file with a trip on each row. Everybody in it takes part."),
        h("pre", {}, example),
        h("div.row", {}, this.file),
        h("div.row", {}, this.city),
        h("details", {}, h("summary", {}, "My file has other columns"), this.reading),
        this.message,
        this.go,
      ),
    );
  }

  open(run) {
    fill(this.reading);
    fill(this.reading, run.upload.map((each) => control(each)));
    const examples = ['{ origin_x = "from_x", earliest = "leaves" }', '{ share = 0.5 } or { column = "mode", equals = "car" }'];
    this.reading.querySelectorAll("input").forEach((input, index) => (input.placeholder = `for example ${examples[index]}`));
    fill(this.message);
    this.node.showModal();
  }

  async submit(event) {
    event.preventDefault();
    this.go.disabled = true;
    fill(this.message);
    const inputs = [...this.reading.querySelectorAll("[data-key]")];
    const reading = Object.fromEntries(inputs.map((input) => [input.dataset.key, input.value]));
    const unreadable = () => "the file cannot be read; if it has changed, choose it again";
    const error =
      (await this.send(this.file.files[0]).catch(unreadable)) ??
      (await this.start({ reading, plane: this.city.selectedIndex === 1 })).error;
    this.go.disabled = false;
    if (error) fill(this.message, error);
    else this.node.close();
  }

  async send(file) {
    if (file.size > this.mostBytes) return `${file.name} is over ${this.mostBytes / 2 ** 20} MB; name it in a scenario file instead`;
    for (let offset = 0; offset < file.size || !offset; offset += CHUNK) {
      const chunk = await file.slice(offset, offset + CHUNK).arrayBuffer();
      const { error } = await this.link.ask("upload", { name: file.name, offset }, [chunk]);
      if (error) return error;
    }
  }
}

export class DownloadDialog {
  constructor(link) {
    this.link = link;
    this.body = h("div");
    this.message = h("p.fault", { role: "alert" });
    this.node = dialog("Download", this.body, this.message);
  }

  open(run) {
    const isPaired = run.sides.length > 1;
    const buttons = (action, text, ending) =>
      run.sides.map((_, side) => {
        const name = `${run.scenario.replace(/\.\w+$/, "")}${isPaired ? `-${SIDES[side]}` : ""}${ending}`;
        const onclick = (event) => this.save(event.target, action, { run: run.run, side }, name);
        return h("button.primary", { type: "button", onclick }, isPaired ? `${text} ${SIDES[side]}` : text);
      });
    this.body.replaceChildren(
      h("p", {}, "Every setting, as TOML. ", h("code", {}, "ridelab run"), " gives the same figures from it."),
      h("div.row", {}, buttons("scenario", "Scenario", ".toml")),
      h("p", {}, "The summary and tables of the days that are over, as CSV in a zip file."),
      h("div.row", {}, buttons("results", "Results", "-results.zip")),
    );
    fill(this.message);
    this.node.showModal();
  }

  async save(button, action, request, name) {
    button.disabled = true;
    const { file, error } = await this.link.ask(action, request);
    button.disabled = false;
    fill(this.message, error);
    if (!file) return;
    const href = URL.createObjectURL(new Blob([file]));
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
