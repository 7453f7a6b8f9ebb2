// The Charts tab: the day's figures as they build up, or day by day; reasons for refusal; and the summary.
import { SIDES, clock, figure, fill, h, segments, sentence, who } from "./dom.js";
import { INK } from "./glyphs.js";
import { PlotCard, STEPS, byDay, stroke } from "./plots.js";

const SIDE_LINES = [{ ink: INK.blue }, { ink: INK.pink, dash: "5 3" }];
const DIFFERENCE = { name: "B − A", ink: INK.yellow };
const MODE_INKS = { car: INK.grey, carpool: INK.pink, scheme: INK.orange };
const OTHER_INKS = [INK.green, INK.blue, INK.yellow, INK.red, INK.white];
const DIGITS = { share_scheme_pct: 2, car_distance_change_pct: 2, asked_pct: 2, success_pct: 1, distance_saved: 0, mean_wait: 1, mean_fare: 2, centre_balance: 2, net_distance_saved: 0, net_co2_saved: 1, total_gain: 2, worse_off_pct: 1 };
const MEANINGS = {
  share_scheme_pct: "Of everybody's trips that have begun, by any mode.",
  car_distance_change_pct: "Against the same people at base prices, with no scheme. A trip counts when it is over.",
  asked_pct: "Of everybody's trips that have begun, by any mode.",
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
  cards = new Map();

  constructor(enlarged) {
    this.enlarged = enlarged;
    this.switch = segments(["Today", "By day"], (index) => this.choose(index === 1));
    this.showsDifference = h("input", { type: "checkbox", onchange: () => this.choose(this.byDay) });
    const sides = SIDE_LINES.map((line, index) => h("span", {}, stroke(line), SIDES[index]));
    this.key = h("div.key", {}, sides, h("label", {}, this.showsDifference, "Plot B − A"));
    [this.above, this.grid, this.below] = [h("div"), h("div.cards"), h("div.tables")];
    this.node = h("div", {}, h("div.row", {}, this.switch, this.key), this.above, this.grid, this.below);
    this.choose(false);
  }

  choose(byDay) {
    this.byDay = byDay;
    this.switch.mark(Number(byDay));
    if (this.last) this.show(...this.last);
  }

  load(run) {
    Object.assign(this, { run, last: null });
    this.switch.hidden = run.days === 1;
    this.key.hidden = run.sides.length === 1;
    if (run.days === 1) this.choose(false);
    for (const part of [this.above, this.below]) fill(part);
    this.grid.replaceChildren();
  }

  show({ charts }, span) {
    this.last = [{ charts }, span];
    const { sides } = charts;
    const cards = Object.keys(this.run.figures).map((name) => this.card(name, charts, span));
    if (this.run.modes.scheme) cards.unshift(this.modes(charts));
    if (!this.grid.firstChild) this.grid.append(...cards);
    fill(this.above, noteList(sides));
    fill(this.below, askingTable(sides), gainTable(sides), reasonBars(sides), summaryTable(charts));
  }

  cardFor(name) {
    return this.cards.get(name) ?? this.cards.set(name, new PlotCard(this.enlarged)).get(name);
  }

  values(side, name) {
    return (this.byDay ? side.by_day : side.today)[name] ?? [];
  }

  axis({ sides, times }) {
    if (this.byDay) return byDay(Math.min(this.run.days, Math.max(10 * Math.ceil(sides[0].days_over / 10), 10)));
    return { values: times, span: [times[0], Math.max(times[0] + 30, times.at(-1))], title: "Time of day", steps: STEPS.clock, name: clock };
  }

  /** Each mode's share of everybody's trips. */
  modes(charts) {
    const { sides } = charts;
    const others = Object.keys(this.run.modes).filter((mode) => !Object.hasOwn(MODE_INKS, mode));
    const ink = (mode) => (others.includes(mode) ? OTHER_INKS[others.indexOf(mode) % OTHER_INKS.length] : MODE_INKS[mode]);
    const groups = sides.map((side, index) =>
      Object.entries(this.run.modes).map(([mode, name]) => ({ mode, name: `${sides.length > 1 ? `${SIDES[index]}: ` : ""}${mode}`, ink: ink(mode), dash: SIDE_LINES[index].dash, values: this.values(side, name) })),
    );
    const entry = (line) => h("span", {}, stroke(line), line.mode, h("b", { "data-mode": line.mode }, figure(line.values.at(-1), 1)));
    const keys = groups.map((lines, index) => h("div.modes", {}, sides.length > 1 && h("b", {}, SIDES[index]), lines.map(entry)));
    const about = "Everybody's trips, whether or not they asked for a ride. A car is driven alone, and a carpool is one that people arrange by themselves.";
    const card = this.cardFor("modes");
    card.show({ label: "How everybody travels", unit: "%", digits: 1, about, lines: groups.flat(), x: this.axis(charts) }, h("span", {}, "% of all trips"), keys);
    return card.node;
  }

  card(name, charts, span) {
    const { sides, times } = charts;
    const card = this.cardFor(name);
    const { label, unit } = this.run.figures[name];
    const lines = sides.map((side, index) => ({ ...SIDE_LINES[index], name: SIDES[index], values: this.values(side, name) }));
    const [a, b] = lines.map(({ values }) => values);
    const less = b && { ...DIFFERENCE, values: a.map((value, index) => (value == null || b[index] == null ? null : b[index] - value)) };
    const whose = this.run.modes.scheme ? ", of those who asked" : this.byDay ? "" : ", of trips decided";
    const digits = (value) => (Math.abs(value) >= 1000 ? 0 : DIGITS[name]);
    const latest = lines.map(({ values, ink }) => h("b", { style: b ? `color: ${ink}` : null, "data-figure": name }, figure(values.at(-1), digits(values.at(-1)))));
    const gap = less?.values.at(-1);
    const difference = less && h("p.difference", { "data-difference": name }, `B − A: ${signed(figure(gap, digits(gap)))} ${unit === "%" ? "points" : unit}`);
    const isDifference = less && this.showsDifference.checked;
    const spec = {
      label: `${label}${name === "success_pct" ? whose : ""}${isDifference ? ": B\u00a0−\u00a0A" : ""}`,
      unit: isDifference && unit === "%" ? "points" : unit,
      digits: DIGITS[name],
      about: MEANINGS[name],
      lines: isDifference ? [less] : lines,
      range: name === "success_pct" && !isDifference ? [0, 100] : null,
      x: this.axis(charts),
    };
    const losing = name.endsWith("distance_saved") ? lines.findIndex(({ values }) => values.at(-1) < -0.5) : -1;
    const isEarly = !this.byDay && !(span.over && times.at(-1) >= span.dusk);
    card.show(spec, [latest, h("span", {}, unit)], [difference, losing >= 0 && h("p.quiet", {}, whyNegative(name, this.run.has_fleet[losing], isEarly))]);
    return card.node;
  }
}

const signed = (text) => (/^[\d.,]*[1-9]/.test(text) ? `+${text}` : text);

function whyNegative(name, hasFleet, isEarly) {
  if (hasFleet && isEarly) return "Below 0 for now: the fleet's empty driving counts at once, and a ride's saving only when it is over.";
  const cause = hasFleet ? "empty driving and detours" : "detours";
  return `Below 0: ${cause} add more than sharing saves${name === "distance_saved" ? "" : ", and a rider who would not have driven alone saves little or none"}.`;
}

function noteList(sides) {
  const notes = [...new Set(sides.flatMap((side) => side.notes))];
  const whose = (note) => SIDES.filter((_, index) => sides[index]?.notes.includes(note));
  const line = (note) => h("p", {}, whose(note).length < sides.length && h("b", {}, `${whose(note)}: `), note);
  return notes.length > 0 && h("section.card.notes", {}, h("h3", {}, "Notes"), notes.map(line));
}

function askingTable(sides) {
  if (!sides.some((side) => side.asking)) return null;
  const line = (index, [reason, people, names]) =>
    h("tr", {}, h("th", { scope: "row" }, sides.length > 1 && `${SIDES[index]}: `, sentence(reason), h("p.links", {}, names.map(who))), h("td", {}, figure(people, 0)));
  const rows = sides.flatMap((side, index) => (side.asking ?? []).map((row) => line(index, row)));
  return h("section.card.asking", {}, h("h3", {}, "Who asked today, and why the others did not"), h("table.summary", {}, rows), h("p.quiet", {}, "Numbers of people. Click a name for an example."));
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

function summaryTable({ sides, differences }) {
  const days = sides[0].days_over;
  if (sides.some((side) => !side.days_over || side.days_over !== days)) return null;
  const units = new Map(sides.flatMap((side) => side.summary.map(([label, , unit]) => [label, unit])));
  const text = (summary, label) => summary.find(([name]) => name === label)?.[1].replace("-", "−") ?? "–";
  const cells = (label) => [...sides.map((side) => text(side.summary, label)), ...(sides.length > 1 ? [signed(text(differences, label))] : [])];
  return h(
    "section.card",
    {},
    h("h3", {}, days > 1 ? `Summary of days 1 to ${days}` : "Summary of day 1"),
    h(
      "table.summary",
      {},
      sides.length > 1 && h("tr", {}, h("td"), [...SIDES, DIFFERENCE.name].map((side) => h("td", {}, side))),
      [...units].map(([label, unit]) =>
        h("tr", {}, h("th", { scope: "row" }, unit ? `${label} (${unit})` : label), cells(label).map((cell) => h("td", {}, cell))),
      ),
    ),
    sides.length > 1 && h("p.quiet", {}, "This is one run of each, so part of a difference is chance. Experiments gives intervals."),
  );
}
