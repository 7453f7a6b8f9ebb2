// The experiments' forms. Each has a `node`, takes the scenario's `choices` in `load`, and gives its answers in `read`.
import { fill, h, options, sentence } from "./dom.js";

const field = (label, input, about) => h("label.control", {}, h("span", {}, label), input, about && h("small", {}, about));
const whole = (label, value, more) => h("input", { type: "number", value, min: 1, required: value !== "", "aria-label": label, ...more });
const remover = (label, onclick) => h("button.remove", { type: "button", "aria-label": label, title: label, onclick }, "×");
const tidy = (number) => String(Number(number.toPrecision(3)));

function keyName(key) {
  if (key === "mechanism.kind") return "Mechanism";
  const [table, ...rest] = key.replace(/^launch\.(\d+)/, (_, number) => `launch policy${number > 0 ? ` ${Number(number) + 1}` : ""}`).replaceAll("_", " ").split(".");
  return sentence(rest.length ? `${table}: ${rest.join(" ")}` : table);
}

/** One setting, with a list of its values or with a range. */
class KeyRow {
  constructor(controls, key, isRange, onRemove) {
    Object.assign(this, { isRange, body: h("div.values"), about: h("small.quiet") });
    this.select = h("select", { "aria-label": "Setting", onchange: () => this.showValues() });
    this.node = h("div.card.setting", {}, h("div.row", {}, this.select, remover("Remove this setting", () => onRemove(this))), this.body, this.about);
    this.load(controls, key);
    this.showValues();
  }

  load(controls, key = this.select.value) {
    this.controls = controls;
    options(this.select, controls.map((each) => [each.key, keyName(each.key)]), key);
  }

  showValues() {
    const { key, type, value, about, options: words, whole: isWhole } = this.controls.find((each) => each.key === this.select.value);
    const now = Number(value);
    const scaled = (factor) => (isWhole || key.endsWith("to_day") ? String(Math.max(Math.round(now * factor), 1)) : tidy(now * factor));
    const text = (label, value) => h("label", {}, label, h("input", { value, required: true, "aria-label": `${label}: ${key}` }));
    const other = words?.find((word) => word && word !== String(value));
    const box = (word) => h("label", {}, h("input", { type: "checkbox", value: word, checked: [String(value), other].includes(word) }), word);
    const range = () => [text("From", now ? scaled(0.25) : 0), text("to", now ? scaled(2) : 2)];
    const list = () => [text("Values", [...new Set(now ? [0.5, 1, 2].map(scaled) : [0, 1, 2])].join(", "))];
    this.body.replaceChildren(...(type === "choice" ? words.filter(Boolean).map(box) : this.isRange ? range() : list()));
    fill(this.about, key === "mechanism.kind" ? "The rules of the market." : about, type === "number" && ` Now ${value || "unset"}.`);
  }

  read() {
    const inputs = [...this.body.querySelectorAll("input:checked, input:not([type])")];
    return { key: this.select.value, values: inputs.flatMap(({ value }) => (this.isRange ? value : value.split(/[,;\s]+/).filter(Boolean))) };
  }
}

class KeyRows {
  rows = [];

  /** `favourites` gives the keys to offer first. */
  constructor(isRange, favourites, onChange = () => {}) {
    Object.assign(this, { isRange, favourites, onChange, list: h("div", { onchange: onChange }) });
    this.more = h("button", { type: "button", onclick: () => this.add() }, "Add a setting");
    this.node = h("div.rows", {}, this.list, this.more);
  }

  load(choices, isOtherScenario) {
    this.choices = choices;
    this.rows = isOtherScenario ? [] : this.rows.filter((row) => choices.keys.some(({ key }) => key === row.select.value));
    for (const row of this.rows) row.load(choices.keys);
    if (this.rows.length) this.show();
    else this.add();
  }

  add() {
    const keys = this.choices.keys.map(({ key }) => key).filter((key) => !this.rows.some((row) => row.select.value === key));
    const remove = (row) => {
      this.rows = this.rows.filter((each) => each !== row);
      this.show();
    };
    this.rows.push(new KeyRow(this.choices.keys, this.favourites(this.choices).find((key) => keys.includes(key)) ?? keys[0], this.isRange, remove));
    this.show();
  }

  show() {
    this.list.replaceChildren(...this.rows.map((row) => row.node));
    this.more.hidden = this.rows.length >= this.choices.most.keys;
    this.onChange();
  }

  read() {
    return this.rows.map((row) => row.read());
  }
}

export class SweepForm {
  title = "Compare settings";
  verb = "Compare them";

  constructor() {
    this.keys = new KeyRows(false, (choices) => [...(choices.has_fleet ? ["fleet.vehicles"] : []), ...(choices.has_choice ? ["modes.car.fare"] : []), "demand.flexibility", "incentives.driver", "mechanism.kind"]);
    this.reps = whole("Replications", 10, { min: 2 });
    const about = "Every combination runs several times, on the same people. The report gives each figure and each difference with its 95% interval.";
    this.node = h("div", {}, h("p.quiet", {}, about), this.keys.node, field("Replications", this.reps, "More give narrower intervals."));
  }

  load(choices, isOtherScenario) {
    this.keys.load(choices, isOtherScenario);
    this.reps.max = choices.most.reps;
  }

  read() {
    return { kind: "sweep", keys: this.keys.read(), reps: this.reps.value };
  }
}

export class CriticalMassForm {
  title = "Critical mass";
  verb = "Find the critical mass";

  constructor() {
    this.share = whole("Regulars (%)", 25, { max: 99 });
    this.goal = h("div");
    this.days = whole("Days", "", { placeholder: "until settled" });
    this.reps = whole("Replications", 5, { min: 2 });
    this.quick = h("input", { type: "checkbox", "aria-label": "A quick look" });
    this.node = h(
      "div",
      {},
      h("p.quiet", {}, "How many people does the scheme need to stay alive, how many must take part from the start, and which launch policy helps?"),
      this.goal,
      field("Days", this.days, "After how many days. Empty: until the share has settled."),
      field("Replications", this.reps, "More give narrower intervals."),
      field("A quick look", this.quick, "Fewer sizes are tried, so the answer is rougher."),
    );
  }

  load({ most, share, has_choice: hasChoice }) {
    const served = ["Served (%)", "The scheme is alive if this share of those who ask get a ride, and its regulars do not dwindle."];
    const [label, about] = hasChoice ? served : ["Regulars (%)", "The scheme is alive if this share of the people were served in its last five days."];
    this.share.setAttribute("aria-label", label);
    this.goal.replaceChildren(field(label, this.share, about));
    Object.assign(this.days, { max: most.days });
    Object.assign(this.reps, { max: most.reps });
    this.share.defaultValue = share;
  }

  read() {
    return { kind: "critical-mass", share: this.share.value, days: this.days.value, reps: this.reps.value, quick: this.quick.checked };
  }
}

export class PolicyForm {
  title = "Best policy";
  verb = "Find the best policy";

  constructor() {
    const favourites = (choices) => [...(choices.has_fleet ? ["fleet.vehicles"] : []), "launch.0.incentives.driver", "launch.0.incentives.rider", "incentives.driver", "incentives.rider"];
    this.keys = new KeyRows(true, favourites, () => this.showGoals());
    this.way = options(h("select", { "aria-label": "Direction" }), { maximise: "Most", minimise: "Least" }, "maximise");
    this.goal = h("select", { "aria-label": "Goal" });
    this.limits = h("div");
    this.runs = whole("Runs", 100);
    this.more = h("button", { type: "button", onclick: () => this.require("centre_balance", ">=", "0") }, "Add a requirement");
    this.node = h(
      "div",
      {},
      h("p.quiet", {}, "Search for the values that serve one goal best, among those that meet your requirements."),
      h("h3", {}, "What may change"),
      this.keys.node,
      h("h3", {}, "Goal"),
      h("div.row.goal", {}, this.way, this.goal),
      h("h3", {}, "Requirements"),
      h("div.rows", {}, this.limits, this.more),
      field("Runs", this.runs, "The budget of the search. Allow about 100 for each setting."),
    );
  }

  load(choices, isOtherScenario) {
    this.figures = choices.figures.map(({ name, label, unit }) => [name, unit ? `${label} (${unit})` : label]);
    this.keys.load(choices, isOtherScenario);
    this.runs.max = choices.most.runs;
    if (!isOtherScenario) return;
    this.limits.replaceChildren();
    this.way.value = choices.has_fleet ? "minimise" : "maximise";
    this.goal.value = choices.has_fleet ? "fleet.vehicles" : this.figures[0][0];
    if (choices.has_fleet) this.require("success_pct", ">=", "90");
  }

  showGoals() {
    const goals = [...this.figures, ...this.keys.read().map(({ key }) => [key, keyName(key)])];
    options(this.goal, goals, goals.some(([name]) => name === this.goal.value) ? this.goal.value : goals[0][0]);
  }

  require(figure, sign, limit) {
    const row = h(
      "div.card.setting",
      {},
      h("div.row", {}, options(h("select", { "aria-label": "Required figure" }), this.figures, figure), remover("Remove this requirement", () => row.remove())),
      h("div.values", {}, options(h("select", { "aria-label": "Sign" }), { ">=": "at least", "<=": "at most" }, sign), h("input", { value: limit, required: true, "aria-label": "Limit" })),
    );
    this.limits.append(row);
  }

  read() {
    const require = [...this.limits.children].map((row) => [...row.querySelectorAll("select, input")].map(({ value }) => value));
    const goal = { way: this.way.value, goal: this.goal.value };
    return { kind: "optimise", keys: this.keys.read(), ...goal, require: require.map(([figure, sign, limit]) => ({ figure, sign, limit })), runs: this.runs.value };
  }
}
