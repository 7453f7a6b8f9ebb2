// Line and bar charts, drawn by uPlot. They fill their box, and give values under the pointer or the arrow keys.
import { dialog, figure, fill, h, icon } from "./dom.js";
import { uPlot } from "./uplot.min.js";

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const short = (value) => COMPACT.format(value).replace("-", "−").replace("K", "k");
const AXIS = { stroke: "#a0adbf", font: "11px system-ui, sans-serif", gap: 3, ticks: { size: 3, stroke: "#2c394d", width: 1 }, labelFont: "12px system-ui, sans-serif", labelSize: 20 };
const GRID = { stroke: "#2c394d", width: 1 };

/** The steps between an axis's marks. */
export const STEPS = { whole: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000], clock: [5, 10, 15, 30, 60, 120, 180, 360, 720, 1440] };

/**
 * `show` takes { label, unit, digits, x: { values, span, title, steps, name, tick }, lines, range, isBars }.
 * Each line has a `name`, `values` and an `ink`, and perhaps a `dash`. Null values leave gaps.
 */
export class Plot {
  constructor(isLarge = false) {
    this.isLarge = isLarge;
    this.tip = h("div.tip", { hidden: true, role: "status" });
    this.node = h("div.plot", { role: "group", tabindex: 0, onkeydown: (event) => this.press(event), onblur: () => this.point(null) }, this.tip);
    this.watcher = new ResizeObserver(([{ contentRect }]) => {
      this.size = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) };
      if (this.chart && this.size.width) this.chart.setSize(this.size);
      if (this.spec) this.show(this.spec); // it may have changed while the chart was hidden
    });
    this.watcher.observe(this.node);
  }

  show(spec) {
    this.spec = spec;
    if (!this.size?.width) return;
    const { x, lines, label } = spec;
    const data = [x.values, ...lines.map(({ values }) => x.values.map((_, index) => values[index] ?? null))];
    const shape = JSON.stringify([label, x.title, lines.map(({ name }) => name)]);
    if (shape === this.shape) return this.chart.setData(data);
    this.chart?.destroy();
    this.node.ariaLabel = `${label}. The arrow keys read its values.`;
    Object.assign(this, { shape, chart: new uPlot(this.options(), data, this.node) });
  }

  options() {
    const { x, lines, unit, label, isBars } = this.spec;
    const isAlone = (values, index) => values[index] != null && values[index - 1] == null && values[index + 1] == null;
    const alone = (chart, line) => chart.data[line].flatMap((_, index, values) => (isAlone(values, index) ? [index] : []));
    const series = ({ ink, dash }) =>
      isBars
        ? { fill: ink, width: 0, paths: uPlot.paths.bars({ size: [0.85] }), points: { show: false } }
        : { stroke: ink, width: 2, dash: dash?.split(" ").map((part) => part * devicePixelRatio), points: { show: false, filter: alone, fill: ink } };
    const range = (_, low, high) => this.spec.range ?? (low || high ? uPlot.rangeNum(Math.min(low, 0), Math.max(high, 0), 0.05, true) : [0, 1]);
    const titles = this.isLarge ? [x.title, unit ? `${label} (${unit})` : label] : [];
    const tick = (value) => (this.spec.x.tick ?? this.spec.x.name)(value);
    return {
      ...this.size,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { size: 7 } },
      scales: { x: { time: false, range: () => this.spec.x.span }, y: { range } },
      axes: [
        { ...AXIS, size: 20, space: this.isLarge ? 80 : 40, incrs: x.steps, grid: { show: false }, label: titles[0], values: (_, marks) => marks.map(tick) },
        { ...AXIS, size: this.isLarge ? 46 : 36, space: this.isLarge ? 44 : 20, grid: GRID, label: titles[1], values: (_, marks) => marks.map(short) },
      ],
      series: [{}, ...lines.map(series)],
      hooks: { setCursor: [({ cursor }) => this.tell(cursor)] },
    };
  }

  tell({ idx, left }) {
    const { x, lines, unit, digits } = this.spec;
    this.tip.hidden = idx == null;
    if (idx == null) return;
    const row = (line) => h("div", {}, lines.length > 1 && [stroke(line), line.name], h("b", {}, figure(line.values[idx], digits)), unit);
    fill(this.tip, h("div.quiet", {}, x.name(x.values[idx])), lines.map(row));
    const { offsetLeft, offsetWidth } = this.chart.over;
    const place = offsetLeft + left + (left > offsetWidth / 2 ? -this.tip.offsetWidth - 10 : 10);
    this.tip.style.left = `${Math.max(Math.min(place, this.size.width - this.tip.offsetWidth), 0)}px`;
  }

  press(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || !this.chart) return;
    event.preventDefault();
    const last = Math.max(...this.spec.lines.map(({ values }) => values.length), 1) - 1;
    this.point(Math.min(Math.max((this.chart.cursor.idx ?? last - step) + step, 0), last));
  }

  point(index) {
    this.chart?.setCursor(index == null ? { left: -10, top: -10 } : { left: this.chart.valToPos(this.spec.x.values[index], "x"), top: 5 });
  }
}

/** A chart under its heading, with a button that enlarges it. */
export class PlotCard {
  constructor(enlarged) {
    Object.assign(this, { enlarged, plot: new Plot(), heading: h("h3"), latest: h("p.latest"), below: h("div") });
    this.button = h("button.enlarge", { type: "button", title: "Enlarge", onclick: () => enlarged.open(this) }, icon("fit"));
    this.node = h("section.card.chart", {}, h("header", {}, this.heading, this.latest, this.button), this.plot.node, this.below);
  }

  show(spec, latest, below) {
    fill(this.heading, spec.label);
    fill(this.latest, latest);
    fill(this.below, below);
    this.heading.title = spec.about ?? "";
    this.button.ariaLabel = `Enlarge: ${spec.label}`;
    this.plot.show(spec);
    if (this.enlarged.card === this) this.enlarged.show();
  }
}

/** One card's chart at the size of the window. It keeps up with the clock. */
export class Enlarged {
  constructor() {
    Object.assign(this, { plot: new Plot(true), about: h("p.quiet"), key: h("div.key") });
    this.node = dialog("Chart", "large", this.about, this.key, this.plot.node);
    this.node.addEventListener("close", () => (this.card = null));
  }

  open(card) {
    this.card = card;
    this.node.showModal();
    this.show();
  }

  show() {
    const { spec } = this.card.plot;
    fill(this.node.querySelector("h2"), spec.label);
    fill(this.about, spec.about);
    fill(this.key, spec.lines.length > 1 && spec.lines.map((line) => h("span", {}, stroke(line), line.name)));
    this.plot.show(spec);
  }
}

export function byDay(days) {
  const values = Array.from({ length: days }, (_, index) => index + 1);
  return { values, span: [1, Math.max(days, 2)], title: "Day", steps: STEPS.whole, name: (day) => `Day ${day}`, tick: String };
}

/** A short piece of a line, for a legend. */
export const stroke = ({ ink, dash }) =>
  h("svg.stroke", { viewBox: "0 0 20 8", "aria-hidden": "true" }, h("path", { d: "M0 4H20", stroke: ink, "stroke-dasharray": dash }));
