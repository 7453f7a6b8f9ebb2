// How an import is read: its columns, its first rows, its trips on a map, what is left out and what is assumed.
import { drawBackdrop } from "./backdrop.js";
import { counted, figure, fill, h, options, sentence } from "./dom.js";
import { INK } from "./glyphs.js";

const PLACES = {
  lonlat: { origin_lon: "Origin's longitude", origin_lat: "Origin's latitude", destination_lon: "Destination's longitude", destination_lat: "Destination's latitude" },
  xy: { origin_x: "Origin's x", origin_y: "Origin's y", destination_x: "Destination's x", destination_y: "Destination's y" },
  names: { origin: "Origin's zone or node", destination: "Destination's zone or node" },
};
const SYSTEMS = { lonlat: "longitude and latitude", xy: "x and y", names: "names of zones or nodes" };
const USUAL = { earliest: "Earliest departure", latest_arrival: "Latest arrival", return_earliest: "Earliest departure home" };
const OTHERS = {
  id: "Trip's name",
  person: "Person",
  role: "Role: driver or rider",
  day: "Day",
  announce: "Time of booking",
  preferred: "Preferred departure",
  latest_departure: "Latest departure",
  earliest_arrival: "Earliest arrival",
  passengers: "People in the party",
  seats: "Spare seats",
  usual_mode: "Usual mode",
};
const TRIP = 5; // from x and y, to x and y, and whether the traveller would drive

export class Preview {
  /** `choose` gets the user's `columns` or `drivers`. */
  constructor(choose, tiles) {
    Object.assign(this, { choose, tiles, node: h("div.preview"), canvas: h("canvas", { role: "img", "aria-label": "The trips on a map" }) });
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  show(answer, reading = {}) {
    this.answer = answer;
    const focused = this.node.querySelector(":focus")?.ariaLabel;
    // The user's choices stay as they made them, even while they are incomplete.
    this.columns = { ...(reading.columns ?? answer.columns) };
    if (!reading.columns) this.system = Object.keys(PLACES).find((system) => Object.keys(PLACES[system])[0] in this.columns) ?? "lonlat";
    this.drivers = reading.drivers ?? answer.drivers ?? {};
    const lists = answer.headers && answer.columns && h("section", {}, h("h3", {}, "Columns"), this.lists());
    const parts = [lists && h("div", {}, lists), answer.map && h("div", {}, this.found(), leftOut(answer)), firstRows(answer), assumptions(answer)];
    this.node.replaceChildren(...parts.filter(Boolean));
    if (focused) [...this.node.querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
    this.draw();
  }

  lists() {
    const { headers, answers } = this.answer;
    const list = (label, choices, chosen, change) =>
      h("label.choice", {}, label, options(h("select", { "aria-label": label, onchange: ({ target }) => change(target.value) }), choices, chosen));
    const choices = [["", "none"], ...headers.filter(Boolean).map((header) => [header, header])];
    const set = (changes) => this.choose({ columns: Object.fromEntries(Object.entries(Object.assign(this.columns, changes)).filter(([, header]) => header)) });
    const column = ([name, label]) => list(label, choices, this.columns[name] ?? "", (header) => set({ [name]: header }));
    const changeSystem = (system) => {
      const [former, next] = [this.system, system].map((each) => Object.keys(PLACES[each]));
      const moved = next.map((name, at) => [name, former.length === next.length ? this.columns[former[at]] : ""]);
      this.system = system;
      set(Object.fromEntries([...former.map((name) => [name, ""]), ...moved]));
    };
    const rules = [
      [{}, this.columns.role ? "as the role column says" : "nobody: a fleet serves all"],
      ...answers.flatMap(([header, words]) => words.map((equals) => [{ column: header, equals }, `${header}: ${equals}`])),
      ...[25, 50, 75].map((share) => [{ share: share / 100 }, `${share}% of people, at random`]),
    ];
    const isChosen = ([rule]) => ["column", "equals", "share"].every((key) => rule[key] === this.drivers[key]);
    if (!rules.some(isChosen)) rules.push([this.drivers, Object.values(this.drivers).join(": ")]);
    const others = Object.entries(OTHERS);
    const isUsed = ([name]) => name in this.columns;
    const ontoggle = ({ target }) => (this.isUnfolded = target.open);
    return [
      list("Places are given as", SYSTEMS, this.system, changeSystem),
      Object.entries({ ...PLACES[this.system], ...USUAL }).map(column),
      list("Who would drive", rules.map(([, text], at) => [at, text]), rules.findIndex(isChosen), (at) => this.choose({ drivers: rules[at][0] })),
      others.filter(isUsed).map(column),
      h("details", { open: Boolean(this.isUnfolded), ontoggle }, h("summary", {}, "More columns"), others.filter((each) => !isUsed(each)).map(column)),
    ];
  }

  found() {
    const { people, trips, days, drivers_trips: driven } = this.answer;
    const dot = (ink, text) => h("span", {}, h("i.dot", { style: `background: ${ink}` }), text);
    const counts = `${counted(people, "person", "people")}; ${counted(trips, "trip")}${days > 1 ? ` on the first of ${days} days` : ""}, ${figure(driven, 0)} by people who would drive`;
    return h("section", {}, h("h3", {}, counts), this.canvas, h("div.key", {}, dot(INK.blue, "driver's origin"), dot(INK.orange, "rider's origin"), dot(INK.white, "destination")));
  }

  draw() {
    const { canvas, tiles, answer: { map, lines } = {} } = this;
    if (!map || !canvas.clientWidth) return;
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
    const pen = Object.assign(canvas, { width, height }).getContext("2d");
    const scale = Math.min((width - 40 * ratio) / map.size[0], (height - 40 * ratio) / map.size[1]);
    drawBackdrop(pen, { scale, ratio, left: width / 2, top: height / 2 }, { ...map, tiles });
    const [ways, ...ends] = Array.from({ length: 4 }, () => new Path2D());
    const radius = (lines.length > 500 * TRIP ? 1.4 : 2.2) * ratio;
    for (let row = 0; row < lines.length; row += TRIP) {
      const [from, to] = [row, row + 2].map((at) => [width / 2 + lines[at] * scale, height / 2 - lines[at + 1] * scale]);
      ways.moveTo(...from);
      ways.lineTo(...to);
      for (const [path, [x, y]] of [[ends[1 + lines[row + 4]], from], [ends[0], to]]) path.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, radius);
    }
    Object.assign(pen, { strokeStyle: "#8391a530", lineWidth: 1 }).stroke(ways);
    [INK.white, INK.orange, INK.blue].forEach((ink, index) => Object.assign(pen, { fillStyle: ink }).fill(ends[index]));
  }
}

const grid = (head, rows) =>
  h("div.table", { tabindex: 0 }, h("table", {}, h("tr", {}, head.map((text) => h("th", {}, text))), rows.map((row) => h("tr", {}, row.map((cell) => h("td", {}, String(cell)))))));

function firstRows({ headers, rows, row_count: count }) {
  return headers && h("section.wide", {}, h("h3", {}, `The first of ${counted(count, "row")}`), grid(headers, rows));
}

function leftOut({ left_out: count, left_out_rows: rows, hopeless }) {
  return h(
    "section",
    { "aria-label": "Rows left out" },
    h(count ? "h3.doubt" : "h3", {}, count ? `${counted(count, "row")} left out${count > rows.length ? `; here are the first ${rows.length}` : ""}` : "No row is left out"),
    count > 0 && grid(["Line", "Why", "The cell"], rows),
    hopeless.map(([reason, trips]) => h("p.doubt", {}, `${counted(trips, "trip")} cannot be served: ${reason}.`)),
  );
}

function assumptions({ entries = [], remarks = [] }) {
  const table = (title, basis) => {
    const rows = entries.filter((entry) => entry.basis === basis);
    const line = ({ key, value, reason }) => h("p", {}, h("code", {}, `${key} = ${value}`), reason && h("span.quiet", {}, ` ${sentence(reason)}`));
    const notes = basis === "open" ? remarks.map((remark) => h("p", {}, sentence(remark))) : [];
    return rows.length + notes.length > 0 && [h(basis === "open" ? "h3.doubt" : "h3", {}, title), notes, rows.map(line)];
  };
  const parts = [table("Please check", "open"), table("Assumed; put in your own figures under Settings", "assumed"), table("Guessed from your files", "read")];
  return parts.some(Boolean) && h("section.wide.assumed", {}, parts);
}
