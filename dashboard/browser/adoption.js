// The Adoption tab: who joins and who quits, day by day.
import { SIDES, figure, fill, h } from "./dom.js";
import { INK } from "./glyphs.js";
import { PlotCard, STEPS, byDay, stroke } from "./plots.js";

const CURVES = {
  joined: { name: "Joined", ink: INK.blue },
  members: { name: "Members", ink: INK.yellow, dash: "7 2" },
  regulars: { name: "Regulars", ink: INK.green, dash: "5 2 1 2" },
  quit: { name: "Quit", ink: INK.red, dash: "3 2" },
  bass: { name: "Bass curve", ink: INK.grey, dash: "1 3" },
};
const DAYS_TO_SPREAD = 30;

export class AdoptionTab {
  title = "Adoption";
  adoptionView = [];

  constructor(change, runDays, enlarged) {
    Object.assign(this, { change, runDays, plots: SIDES.map(() => [0, 1, 2].map(() => new PlotCard(enlarged))) });
    this.node = h("div.adoption");
  }

  load(run) {
    Object.assign(this, { run, adoptionView: [], seen: null });
    fill(this.node);
  }

  /** These figures change only at the ends of a day. */
  wants(span) {
    this.asked = `${span.day} ${span.over}`;
    return { adoptionView: this.asked !== this.seen };
  }

  show({ adoptionView }) {
    if (!adoptionView) return;
    Object.assign(this, { adoptionView, seen: this.asked });
    const isPaired = adoptionView.length > 1;
    const heading = (index) => isPaired && h("h2.under", {}, h(`span.side.side${index}`, {}, SIDES[index]), this.run.sides[index].mechanism);
    const left = this.run.days - (adoptionView.find(Boolean)?.joined.length ?? this.run.days);
    const days = left > 1 ? `the remaining ${left} days` : "the last day";
    const parts = [
      adoptionView.map((side, index) => [heading(index), side ? this.cards(side, this.plots[index], isPaired) : this.invitation(index)]),
      left > 0 && h("button.primary", { type: "button", onclick: () => this.runDays(this.run.days) }, `Run ${days}`),
    ];
    this.node.replaceChildren(...parts.flat(Infinity).filter(Boolean));
  }

  cards(side, [people, regulars, goodwill], isSmall) {
    const curves = Object.entries(CURVES).filter(([key]) => key !== "bass" || side.bass.length > 0);
    const lines = curves.map(([key, line]) => ({ ...line, values: side[key] }));
    const latest = (key) => key !== "bass" && h("b", { "data-figure": key }, figure(side[key].at(-1), 0));
    const label = `Of ${figure(side.people, 0)} people, by day`;
    people.show({ label, lines, digits: 0, x: byDay(this.run.days), range: [0, side.people || 1] }, null, [
      h("div.key", {}, curves.map(([key, line]) => h("span", {}, stroke(line), line.name, latest(key)))),
      side.joined.length > 0 &&
        h("p.quiet", {}, "Joined = members + quit, at the day's end. Regulars are members served in the last five days. ", latest("active"), " people announced a trip on the last day that is over."),
      !isSmall && h("p.quiet", {}, "The Bass curve is how word of mouth would spread if nobody were ever let down."),
    ]);
    const { width, counts } = side.goodwill;
    const name = (bar) => `Goodwill above ${(bar - 1) * width}, up to ${bar * width}`;
    const x = { values: counts.map((_, bar) => bar + 1), span: [0.5, counts.length + 0.5], title: "Goodwill, up to", steps: STEPS.whole, name, tick: (bar) => String(bar * width) };
    const about = "A good ride adds to a member's goodwill, and being turned away takes from it. At 0 they quit.";
    const bars = [{ name: "Members", values: counts, ink: INK.blue }];
    goodwill.show({ label: "Members by goodwill", about, lines: bars, digits: 0, x, isBars: true }, null, !isSmall && h("p.quiet", {}, about));
    if (!this.run.modes.scheme) return [people.node, goodwill.node];
    // Where people choose, the regulars are too few to be seen beside the members.
    const own = [{ ...CURVES.regulars, values: side.regulars }];
    regulars.show({ label: "Regulars, by day", lines: own, digits: 0, x: byDay(this.run.days) }, null, !isSmall && h("p.quiet", {}, "Most members never ask for a ride. These use the scheme."));
    return [regulars.node, people.node, goodwill.node];
  }

  invitation(side) {
    const changes = { adoption: true, ...(this.run.days === 1 && { days: String(DAYS_TO_SPREAD) }) };
    return h(
      "div.empty",
      {},
      h("p", {}, "Here everybody is a member from the first day. With adoption, people join by word of mouth, and quit if they are let down too often."),
      h("button.primary", { type: "button", onclick: () => this.change(side, changes) }, "Switch adoption on"),
    );
  }
}
