// The Import dialogue: the user's files go to the server, which says how it reads them.
import { keepImport, keptImport } from "./address.js";
import { dialog, fill, h, options } from "./dom.js";
import { Preview } from "./preview.js";

const CHUNK = 2 ** 20;
const ROLES = { trips: "Trips", city: "Streets or zones", scenario: "Scenario", part: "Goes with another file" };
const CITY = /\.(osm|pbf|shp|gpkg|geojson|graphml|net\.xml)(\.\w+)?$|(^|[_.-])(links?|edges?|net|network|roads|streets|zones|skims?)[_.-]/i;
const PART = /\.(dbf|shx|prj|cpg)$|(^|[_.-])nodes?[_.-]/i;

export class ImportDialog {
  /** `start` begins a run, and gives the server's answer. */
  constructor(link, start, { mostBytes, tiles, canKeep, tell }) {
    Object.assign(this, { link, start, mostBytes, canKeep, tell, files: [], reading: {}, queue: Promise.resolve(), asked: 0 });
    const onchange = () => {
      this.add([...input.files]);
      input.value = "";
    };
    const input = h("input", { type: "file", multiple: true, "aria-label": "Files to import", onchange });
    this.help = h(
      "div.help",
      {},
      h("p", {}, h("b", {}, "Trips: "), "a staff survey, taxi records, a booking log or an origin-destination table, as CSV, xlsx or Parquet. Its columns can have any names."),
      h("p", {}, h("b", {}, "Streets or zones, if you have them: "), "OpenStreetMap, a shapefile with its parts, GeoJSON, a road network or a matrix."),
      h("p", {}, h("b", {}, "Or a saved scenario: "), "its TOML file, with the files that it names."),
    );
    this.list = h("div.files");
    this.preview = new Preview((reading) => this.read(Object.assign(this.reading, reading)), tiles);
    this.message = h("p.fault", { role: "alert" });
    this.status = h("p.quiet", { role: "status" });
    this.go = h("button.primary", { type: "button", disabled: true, onclick: () => this.run() }, "Run these trips");
    const drop = h("div.drop", {}, h("label", {}, input, "Drop files here, or ", h("u", {}, "choose them")), this.list);
    this.node = dialog("Import", "large", h("div.scrolling", {}, drop, this.help, this.preview.node), this.message, h("footer.row", {}, this.status, this.go));
  }

  open(files = []) {
    if (!this.node.open) this.node.showModal();
    if (files.length) this.add(files);
  }

  add(files) {
    // A further table is other trips, unless the present files cannot run without more.
    const isOther = (file) => !CITY.test(file.name) && !PART.test(file.name) && !/\.toml$/i.test(file.name);
    const isWhole = this.preview.answer?.is_complete;
    if (isWhole && files.some(isOther)) this.files = this.hasRun ? [] : this.files.filter(({ role }) => role !== "trips");
    this.files = this.files.filter((each) => !files.some((file) => file.name === each.file.name));
    const isScenario = (file) => /\.toml$/i.test(file.name);
    const has = (role) => this.files.some((each) => each.role === role);
    for (const file of [...files].sort((a, b) => isScenario(b) - isScenario(a) || CITY.test(b.name) - CITY.test(a.name))) {
      const wanted = has("scenario") || PART.test(file.name) ? [] : CITY.test(file.name) ? ["city"] : ["trips", "city"];
      const role = isScenario(file) ? "scenario" : (wanted.find((each) => !has(each)) ?? "part");
      if (role === "scenario") for (const each of this.files) each.role = "part";
      this.files.push({ file, role });
    }
    this.read({});
  }

  showFiles() {
    const row = (entry) => {
      const { name } = entry.file;
      const onchange = ({ target }) => {
        const other = target.value !== "part" && this.files.find((each) => each.role === target.value);
        if (other) other.role = entry.role;
        entry.role = target.value;
        this.read({});
      };
      const onclick = () => {
        this.files = this.files.filter((each) => each !== entry);
        this.read({});
      };
      const role = options(h("select", { "aria-label": `What ${name} holds`, onchange }), ROLES, entry.role);
      return h("div.file", {}, h("b", {}, name), role, h("button", { type: "button", "aria-label": `Remove ${name}`, onclick }, "×"));
    };
    this.list.replaceChildren(...this.files.map(row));
    this.help.hidden = this.files.length > 0;
  }

  /** Ask how the files are read with these choices. One request is under way at a time, and the last one counts. */
  read(reading) {
    const asked = ++this.asked;
    Object.assign(this, { reading, hasRun: false });
    if (!Object.keys(reading).length) this.showFiles();
    this.go.disabled = true;
    this.node.ariaBusy = "true";
    this.queue = this.queue.then(async () => {
      if (asked !== this.asked) return;
      const answer = this.files.length ? await this.ask(this.files, reading) : {};
      if (asked !== this.asked) return;
      this.node.ariaBusy = "false";
      this.go.disabled = !answer.is_complete;
      fill(this.status, answer.is_complete && "Everything can be changed later, under Settings.");
      fill(this.message, answer.error ?? answer.problem);
      this.preview.show(answer, reading);
    });
  }

  async ask(files, reading) {
    for (const entry of files.filter((each) => !each.isSent)) {
      const error = await this.send(entry.file).catch(() => `${entry.file.name} cannot be read; if it has changed, choose it again`);
      if (error) return { error };
      entry.isSent = true;
    }
    fill(this.status, "Reading…");
    return this.link.ask("preview", { files: Object.fromEntries(files.map(({ file, role }) => [file.name, role])), reading });
  }

  async send(file) {
    if (file.size > this.mostBytes) return `${file.name} is over ${this.mostBytes / 2 ** 20} MB; name it in a scenario file instead`;
    for (let offset = 0; offset < file.size || !offset; offset += CHUNK) {
      fill(this.status, `Sending ${file.name}: ${Math.round((100 * offset) / (file.size || 1))}%`);
      const chunk = await file.slice(offset, offset + CHUNK).arrayBuffer();
      const { error } = await this.link.ask("upload", { name: file.name, offset }, [chunk]);
      if (error) return error;
    }
  }

  async run() {
    this.go.disabled = true;
    const { error, scenario } = await this.start({ imported: true });
    this.go.disabled = false;
    if (error) return fill(this.message, error);
    this.hasRun = true;
    const isLost = scenario && this.canKeep && !(await keepImport(scenario, this.files, this.reading));
    if (isLost) this.tell(["These files are too large for the browser to keep. After a reload, import them again."]);
    this.node.close();
  }

  /** Send again an import that the browser kept over a reload. Returns the server's answer. */
  async restore(name) {
    const { files, reading } = await keptImport(name);
    Object.assign(this, { files, reading });
    this.showFiles();
    this.read(reading);
    await this.queue;
    this.hasRun = true;
    return this.go.disabled ? { error: this.message.textContent } : {};
  }
}
