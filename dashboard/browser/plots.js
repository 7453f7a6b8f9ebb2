// Small line and bar charts, as SVG.
import { roundDown } from "./backdrop.js";
import { h } from "./dom.js";

const LEFT = 32;
const BOTTOM = 15;
const TOP = 6;

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const short = (value) => COMPACT.format(value).replace("-", "−").replace("K", "k");

/** Round bounds that hold these values and zero. */
function bounds(values) {
  const [low, high] = values.reduce(([low, high], value) => [Math.min(low, value ?? 0), Math.max(high, value ?? 0)], [0, 0]);
  if (high - low < 1e-6) return [0, 1];
  const step = roundDown((high - low) / 2);
  return [Math.floor(low / step + 1e-6) * step + 0, Math.ceil(high / step - 1e-6) * step + 0];
}

function axes({ width, height, label }, [low, high], ends, marks) {
  const y = (value) => TOP + ((high - value) / (high - low)) * (height - TOP - BOTTOM);
  const ticks = new Set([low, high, low < 0 && high > 0 ? 0 : (low + high) / 2]);
  const isClear = (tick) => tick === low || tick === high || Math.min(y(low) - y(tick), y(tick) - y(high)) > 10;
  return h(
    "svg.plot",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    [...ticks].map((tick) => [
      h(tick ? "line" : "line.zero", { x1: LEFT, x2: width, y1: y(tick), y2: y(tick) }),
      isClear(tick) && h("text", { x: LEFT - 4, y: y(tick) + 3, "text-anchor": "end" }, short(tick)),
    ]),
    h("text", { x: LEFT, y: height - 2 }, ends[0]),
    h("text", { x: width, y: height - 2, "text-anchor": "end" }, ends[1]),
    marks(y),
  );
}

/** Each line has `values` at `xs`, an `ink` and perhaps a `dash`. Null values leave gaps. */
export function linePlot({ lines, xs, span, name, range, ...size }) {
  const x = (value) => LEFT + ((value - span[0]) / (span[1] - span[0] || 1)) * (size.width - LEFT - 3);
  return axes(size, range ?? bounds(lines.flatMap((line) => line.values)), span.map(name), (y) =>
    lines.map(({ values, ink, dash }) => {
      const point = (value, index) => `${x(xs[index]).toFixed(1)} ${y(value).toFixed(1)}`;
      const d = values.map((value, index) => (value == null ? "" : `${values[index - 1] == null ? "M" : "L"}${point(value, index)}`));
      const last = values.length - 1;
      return [
        h("path", { d: d.join(""), stroke: ink, "stroke-dasharray": dash }),
        values[last] != null && h("circle", { cx: x(xs[last]), cy: y(values[last]), r: 2.5, fill: ink }),
      ];
    }),
  );
}

export function barPlot({ counts, ink, names, ends, ...size }) {
  const width = (size.width - LEFT) / counts.length;
  return axes(size, bounds(counts), ends, (y) =>
    counts.map((count, index) => {
      const box = { x: LEFT + index * width + 1, y: y(count), width: width - 2, height: y(0) - y(count), fill: ink };
      return h("rect", box, h("title", {}, `${names[index]}: ${count}`));
    }),
  );
}

/** A short piece of a line, for a legend. */
export const stroke = ({ ink, dash }) =>
  h("svg.stroke", { viewBox: "0 0 20 8", "aria-hidden": "true" }, h("path", { d: "M0 4H20", stroke: ink, "stroke-dasharray": dash }));
