// The middle of the page: a map for each side under its mechanism's picker, and the legend.
import { SERVED_INKS, shade } from "./backdrop.js";
import { SIDES, clock, h, icon, offer } from "./dom.js";
import { ALONE, BOOKED_RIDER, DRIVER, HUB, OPEN_DRIVER, OPEN_RIDER, REFUSED, VEHICLE, sample } from "./glyphs.js";
import { OFF_SHIFT, SLOWED, STANDING } from "./glyphs.js";
import { Camera, CityMap } from "./map.js";
import { WAYS, waySample } from "./outside.js";
import { picture } from "./picture.js";

const MARKS = { [STANDING]: [DRIVER, "at a stop"], [SLOWED]: [DRIVER, "slowed by traffic"], [OFF_SHIFT]: [VEHICLE, "off shift"] };

export class Cities {
  constructor(mechanisms, change, inspect, tiles) {
    Object.assign(this, { mechanisms, tiles });
    this.camera = new Camera();
    this.panes = SIDES.map((name, side) => {
      const onchange = () => change(side, { "mechanism.kind": picker.value });
      const picker = h("select", { "aria-label": side ? "Mechanism B" : "Mechanism", onchange });
      const [about, tag] = [h("p.about"), h(`span.side.side${side}`, { hidden: true }, name)];
      const map = new CityMap(this.camera, (agent) => inspect(agent == null ? null : { side, agent }));
      const header = h("header", {}, h("label", {}, tag, h("span.caption", {}, "Mechanism"), picker), about);
      return { picker, about, tag, map, node: h("section.pane", { hidden: side > 0 }, header, map.node) };
    });
    const tool = (label, face, onclick) => h("button", { type: "button", "aria-label": label, title: label, onclick }, face);
    const tools = h(
      "div.tools",
      {},
      tool("Zoom in", "+", () => this.camera.zoomBy(1.5)),
      tool("Zoom out", "−", () => this.camera.zoomBy(1 / 1.5)),
      tool("Show the whole city", icon("fit"), () => this.camera.fit()),
    );
    this.marks = h("div");
    this.outside = h("div");
    this.legends = [trafficLegend(this.marks, this.outside), adoptionLegend(), servedLegend()];
    this.overlay = h("div.overlay");
    const panes = h("div.panes", {}, this.panes.map((pane) => pane.node), tools, this.overlay);
    this.node = h("main.cities", {}, panes, this.legends);
  }

  load(run) {
    if (String(run.map.size) !== String(this.run?.map.size)) this.camera.fit();
    this.run = run;
    this.node.classList.toggle("rl-paired", run.sides.length > 1);
    this.panes.forEach(({ node, tag, map }, side) => {
      node.hidden = side >= run.sides.length;
      tag.hidden = run.sides.length === 1;
      map.load({ ...run.map, tiles: this.tiles, title: run.map.globe && (run.title ?? run.scenario) });
    });
    this.marks.replaceChildren(...run.marks.map((mark) => h("span", {}, sample(MARKS[mark][0] + mark), MARKS[mark][1])));
    this.node.querySelector(".rl-fleet").hidden = !run.has_fleet.some(Boolean);
    this.marks.hidden = !run.marks.length;
    const others = Object.keys(run.modes).filter((mode) => !["car", "carpool", "scheme"].includes(mode));
    const ways = [WAYS[0], WAYS[1], { ...WAYS[2], name: others.length === 1 ? others[0] : WAYS[2].name }].slice(0, others.length ? 3 : 2);
    const title = h("b", {}, `Outside the scheme${run.one_in > 1 ? ` (1 in ${run.one_in} shown)` : ""}`);
    this.outside.replaceChildren(title, ...ways.map((way) => h("span", {}, waySample(way), way.name)));
    this.outside.hidden = !run.modes.scheme;
    this.legends[2].querySelector("b").textContent = `${run.modes.scheme ? "Only the trips that asked for a ride" : "The day's trips"}, by where people live or set off`;
    this.showMechanisms();
  }

  showMechanisms() {
    this.run.sides.forEach(({ mechanism }, side) => {
      const { picker, about } = this.panes[side];
      offer(picker, this.mechanisms, mechanism);
      about.textContent = about.title = this.mechanisms[mechanism];
    });
  }

  draw(player, played, now, inspections, adoptionView) {
    const outcome = (side) => player.dayIsOver && !player.jump && !inspections && player.frame?.sides[side].served;
    const shown = adoptionView.some(Boolean) ? 1 : outcome(0) ? 2 : 0;
    this.legends.forEach((legend, index) => (legend.hidden = index !== shown));
    this.run?.sides.forEach((_, side) => {
      const { map } = this.panes[side];
      const districts = shown === 2 ? Object.assign(outcome(side), { isPie: true }) : adoptionView[side];
      if (districts) map.flights.flying = [];
      else for (const [frame, from, until] of played) map.flights.launch(frame.sides[side].flights, from, until, now);
      map.draw(player.frame?.sides[side], player.time, now, inspections?.[side], districts);
    });
  }

  picture({ day, time, dayIsOver }) {
    const { title, scenario, sides } = this.run;
    const moment = dayIsOver ? `the end of day ${day}` : `day ${day}, ${clock(time)}`;
    const panes = sides.map(({ mechanism }, side) => ({ map: this.panes[side].map, caption: `${mechanism}, ${moment}` }));
    return picture(title ?? scenario, panes, this.legends.find((legend) => !legend.hidden));
  }

  close() {
    for (const { map } of this.panes) map.watcher.disconnect();
  }
}

function trafficLegend(marks, outside) {
  const entry = (face, text) => h("span", {}, face, text);
  const group = (name, ...entries) => h("div", {}, h("b", {}, name), entries);
  return h(
    "div.legend",
    { role: "group", "aria-label": "Legend" },
    group("Drivers", entry(sample(OPEN_DRIVER), "offering"), entry(sample(DRIVER), "matched"), entry(sample(DRIVER, 1), "with a rider"), entry(sample(ALONE), "unmatched, alone")),
    group("Riders", entry(sample(OPEN_RIDER), "asking"), entry(sample(BOOKED_RIDER), "booked"), entry(sample(REFUSED), "turned away")),
    h("div.fleet", {}, h("b", {}, "Fleet"), entry(sample(VEHICLE), "empty"), entry(sample(VEHICLE, 2), "with riders")),
    marks,
    outside,
    h("div", {}, entry(sample(HUB), "the centre, which matches them"), entry(h("i.spark"), "a message"), entry(h("i.route"), "route ahead")),
  );
}

function swatch(...inks) {
  const canvas = h("canvas.swatch", { width: 42 * inks.length, height: 42 });
  inks.forEach((ink, index) => Object.assign(canvas.getContext("2d"), { fillStyle: ink }).fillRect(42 * index + 6, 8, inks.length > 1 ? 42 : 26, 26));
  return canvas;
}

function discLegend(title, entries, remark) {
  return h("div.legend", { hidden: true }, h("div", {}, h("b", {}, title), entries.map((entry) => h("span", {}, entry))), h("span", {}, remark));
}

const adoptionLegend = () =>
  discLegend("Residents who are members", ["none", [swatch(...[0, 0.25, 0.5, 0.75, 1].map(shade)), "all"]], "A larger disc has more residents.");

const servedLegend = () =>
  discLegend("", [[swatch(SERVED_INKS[0]), "served"], [swatch(SERVED_INKS[1]), "not served"]], "A larger disc has more trips.");
