// The Charts tab: the day's figures as they build up, or day by day; reasons for refusal; and the summary.
import { SIDES, clock, figure, fill, h, sentence } from "./dom.js";
import { INK } from "./glyphs.js";
import { linePlot, stroke } from "./plots.js";

const SIDE_LINES = [{ ink: INK.blue }, { ink: INK.pink, dash: "5 3" }];
const DIGITS = { success_pct: 1, distance_saved: 0, mean_wait: 1, mean_fare: 2, centre_balance: 2, net_distance_saved: 0, net_co2_saved: 1, total_gain: 2, worse_off_pct: 1 };
const MEANINGS = {
  success_pct: "Of the trips decided so far, drivers' and riders' alike.",
  distance_saved: "Against everybody driving alone. A ride counts when it is over.",
  mean_wait: "From a rider's earliest departure to the pick-up.",
  mean_fare: "What riders who have arrived paid, less any reward.",
  centre_balance: "Payments to the centre, less its payments and the fleet's cost.",
  net_distance_saved: "Against everybody going their usual way. A rider who left the bus saves none.",
  net_co2_saved: "From the car distance removed.",
  total_gain: "What served trips would have cost the usual way, less what they cost. Rewards count as a gain.",
  worse_off_pct: "Of the served trips that are over, those that cost more than the usual way.",
};
const MOST_REASONS = 6;

export class ChartsTab {
  title = "Charts";
  byDay = false;

  constructor() {
    const choice = (text, byDay) =>
      h("button", { type: "button", "aria-pressed": String(byDay === this.byDay), onclick: () => this.choose(byDay) }, text);
    this.switch = h("div.segments", {}, choice("Today", false), choice("By day", true));
    this.key = h("div.key");
    this.body = h("div");
    this.node = h("div", {}, h("div.row", {}, this.switch, this.key), this.body);
  }

  choose(byDay) {
    this.byDay = byDay;
    [...this.switch.children].forEach((button, index) => button.setAttribute("aria-pressed", byDay === Boolean(index)));
    if (this.last) this.show(this.last);
  }

  load(run) {
    this.run = run;
    this.last = null;
    fill(this.body);
    this.switch.hidden = run.days === 1;
    if (run.days === 1) this.choose(false);
    const named = run.sides.map((side, index) => h("span", {}, stroke(SIDE_LINES[index]), `${SIDES[index]}`));
    fill(this.key, run.sides.length > 1 && named);
  }

  show({ charts }) {
    this.last = { charts };
    const { sides } = charts;
    const cards = Object.keys(this.run.figures).map((name, index) => this.card(name, index === 0, charts));
    fill(this.body, noteList(sides), h("div.cards", {}, cards), gainTable(sides), reasonBars(sides), summaryTable(sides));
  }

  card(name, isWide, { sides, times }) {
    const { label, unit } = this.run.figures[name];
    const lines = sides.map((side, index) => ({ ...SIDE_LINES[index], values: (this.byDay ? side.by_day : side.today)[name] }));
    const days = Array.from({ length: this.run.days }, (_, index) => index + 1);
    const axis = this.byDay
      ? { xs: days, span: [1, this.run.days], name: (day) => `day ${day}` }
      : { xs: times, span: [times[0], Math.max(times[0] + 30, times.at(-1))], name: clock };
    const latest = lines.map(({ values, ink }) => {
      const value = values.at(-1);
      const digits = Math.abs(value) >= 1000 ? 0 : DIGITS[name];
      return h("b", { style: sides.length > 1 && `color: ${ink}`, "data-figure": name }, figure(value, digits));
    });
    const size = isWide ? { width: 322, height: 74, range: [0, 100] } : { width: 150, height: 58 };
    return h(
      isWide ? "section.card.wide" : "section.card",
      { title: MEANINGS[name] },
      h("header", {}, h("h3", {}, isWide && !this.byDay ? `${label}, of trips decided` : label), h("p.latest", {}, latest, h("span", {}, unit))),
      linePlot({ lines, label, ...axis, ...size }),
    );
  }
}

function noteList(sides) {
  const notes = [...new Set(sides.flatMap((side) => side.notes))];
  const whose = (note) => SIDES.filter((_, index) => sides[index]?.notes.includes(note));
  const line = (note) => h("p", {}, whose(note).length < sides.length && h("b", {}, `${whose(note)}: `), note);
  return notes.length > 0 && h("section.card.notes", {}, h("h3", {}, "Notes"), notes.map(line));
}

function gainTable(sides) {
  if (!sides[0].gains) return null;
  const rows = sides.flatMap((side, index) => side.gains.map((row) => [index, ...row])).sort((a, b) => a[1].localeCompare(b[1]));
  const line = ([index, group, trips, gain, lost]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, sides.length > 1 ? `${SIDES[index]}: ${group}` : group),
      [figure(trips, 0), figure(gain, 2), `${figure(lost, 0)}%`].map((text) => h("td", {}, text)),
    );
  const head = h("tr", {}, ["", "Trips", "Mean gain", "Lose"].map((text) => h("td", {}, text)));
  return h(
    "section.card.gains",
    { title: "Served trips that are over, against each person's usual way." },
    h("h3", {}, "Who gains and who loses today"),
    rows.length ? h("table.summary", {}, head, rows.map(line)) : h("p.quiet", {}, "No shared ride is over yet."),
  );
}

function reasonBars(sides) {
  const counts = sides.map((side) => new Map(side.reasons));
  const largest = (reason) => Math.max(...counts.map((side) => side.get(reason) ?? 0));
  const reasons = [...new Set(counts.flatMap((side) => [...side.keys()]))].sort((a, b) => largest(b) - largest(a));
  const rows = reasons.slice(0, MOST_REASONS).map((reason) => [reason, counts.map((side) => side.get(reason) ?? 0)]);
  const rest = (side) => reasons.slice(MOST_REASONS).reduce((sum, reason) => sum + (side.get(reason) ?? 0), 0);
  if (reasons.length > MOST_REASONS) rows.push(["other reasons", counts.map(rest)]);
  const most = Math.max(...rows.flatMap(([, numbers]) => numbers));
  const bar = (count, index) => {
    const style = `width: ${(82 * count) / most}%; background: ${sides.length > 1 ? SIDE_LINES[index].ink : INK.red}`;
    return h("div.bar", {}, sides.length > 1 && SIDES[index], h("i", { style }), figure(count, 0));
  };
  return h(
    "section.card.reasons",
    {},
    h("h3", {}, "Why trips were not served today"),
    rows.map(([reason, numbers]) => h("div.reason", {}, sentence(reason), numbers.map(bar))),
    !rows.length && h("p.quiet", {}, "Nobody has been turned away."),
  );
}

function summaryTable(sides) {
  const days = sides[0].days_over;
  if (sides.some((side) => !side.days_over || side.days_over !== days)) return null;
  const units = new Map(sides.flatMap((side) => side.summary.map(([label, , unit]) => [label, unit])));
  const cell = (side, label) => h("td", {}, side.summary.find(([name]) => name === label)?.[1] ?? "–");
  return h(
    "section.card",
    {},
    h("h3", {}, days > 1 ? `Summary of days 1 to ${days}` : "Summary of day 1"),
    h(
      "table.summary",
      {},
      sides.length > 1 && h("tr", {}, h("td"), SIDES.map((side) => h("td", {}, side))),
      [...units].map(([label, unit]) =>
        h("tr", {}, h("th", { scope: "row" }, unit ? `${label} (${unit})` : label), sides.map((side) => cell(side, label))),
      ),
    ),
  );
}
