// The Inspector tab: one agent's trip, private values and conversation.
import { SIDES, fill, h, who } from "./dom.js";
import { messageRow } from "./feed.js";

export class InspectorTab {
  title = "Inspector";

  constructor(inspect) {
    const name = h("input", { type: "search", placeholder: "A trip, person or vehicle", "aria-label": "Name to inspect" });
    const onsubmit = (event) => {
      event.preventDefault();
      inspect(name.value.trim() ? { name: name.value.trim() } : null);
      name.value = "";
    };
    this.body = h("div");
    this.node = h("div", {}, h("form.row", { onsubmit }, name, h("button", {}, "Find")), this.body);
    this.show({});
  }

  load(run) {
    this.run = run;
    fill(this.body);
  }

  show({ inspections }) {
    if (!inspections) {
      const hint = "Click anybody or the centre on the map, or a name under Messages, to follow its story.";
      return fill(this.body, h("p.empty", {}, hint));
    }
    const [first] = inspections;
    const role = inspections.find((each) => each.role)?.role;
    const tag = (index) => inspections.length > 1 && h(`span.side.side${index}`, {}, SIDES[index]);
    const each = (part) => inspections.map((inspection, index) => part(inspection, index));
    fill(
      this.body,
      h("h2.name", {}, first.name, h("span", {}, role)),
      each(({ state, status }, index) => h(`p.status.${state}`, {}, tag(index), status)),
      each((inspection, index) => [
        inspections.length > 1 && h("h2.under", {}, tag(index), this.run.sides[index].mechanism),
        factList(inspection.facts),
        inspection.private?.length > 0 && [h("h3", {}, "Private: the centre knows only what it is told"), factList(inspection.private)],
        inspection.links?.map(([title, names, more]) =>
          h("p.links", {}, h("span.quiet", {}, title), names.map(who), more > 0 && `and ${more} more`),
        ),
        inspection.messages?.length > 0 && [h("h3", {}, "Conversation"), inspection.messages.map((row) => h("ol.messages", {}, messageRow(row)))],
      ]),
    );
  }
}

const factList = (facts) => facts && h("dl.facts", {}, facts.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));
