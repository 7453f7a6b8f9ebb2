// The Settings tab. The server describes each control, from the settings models.
import { SIDES, fill, h, offer, segments, sentence } from "./dom.js";

/** A labelled input. `onChange` gets its text, or true or false. */
function control({ key, name: given, type, value, about, options, whole }, onChange = () => {}, remark = "") {
  const read = () => (type === "switch" ? input.checked : input.value);
  const common = { "data-key": key, "aria-label": key, onchange: () => onChange(read()) };
  const input = {
    choice: () => offer(h("select", common), options, value),
    switch: () => h("input", { ...common, type: "checkbox", checked: value }),
    number: () => h("input", { ...common, value, inputmode: whole ? "numeric" : "decimal", placeholder: "unset" }),
    text: () => h("input.long", { ...common, value, placeholder: "unset", spellcheck: "false" }),
    file: () => h("input.long", { ...common, value, disabled: true }),
  }[type]();
  const name = sentence(given ?? key.split(".").at(-1).replaceAll("_", " "));
  const note = type === "file" ? "Files are named in a scenario file." : remark;
  return h("label.control", { title: key }, h("span", {}, name), input, h("small", {}, about, note && h("em", {}, ` ${note}`)));
}

export class SettingsTab {
  title = "Settings";
  side = 0;
  open = new Set();

  constructor(change) {
    this.change = change;
    const choose = (side) => {
      this.side = side;
      this.load(this.run);
    };
    this.switch = segments(SIDES.map((name) => `Side ${name}`), choose);
    this.body = h("div");
    this.node = h("div", {}, h("div.row", {}, this.switch, h("p.quiet", {}, "A change starts the run again.")), this.body);
  }

  load(run) {
    this.run = run;
    const isPaired = run.sides.length > 1;
    if (!isPaired) this.side = 0;
    this.switch.hidden = !isPaired;
    this.switch.mark(this.side);
    const make = (each) => {
      const remark = isPaired && run.shared.includes(each.key) ? "Both sides." : "";
      return control(each, (value) => this.change(this.side, { [each.key]: value }), remark);
    };
    const group = ({ table, about, controls }) => {
      if (!table) return h("div", {}, controls.map(make));
      const ontoggle = (event) => this.open[event.target.open ? "add" : "delete"](table);
      const isTold = controls.some((each) => each.about === about);
      return h("details", { open: this.open.has(table), ontoggle }, h("summary", {}, sentence(table)), !isTold && h("p.quiet", {}, about), controls.map(make));
    };
    // Whoever has gone on to the next control keeps their place, and what they have typed there.
    const active = this.body.querySelector("[data-key]:focus");
    const typed = active?.tagName === "INPUT" && active.value !== active.defaultValue && !active.dataset.sent && active.value;
    fill(this.body);
    fill(this.body, run.sides[this.side].form.map(group));
    this.body.onchange = (event) => (event.target.dataset.sent = "yes");
    const successor = active && this.input(active.dataset.key);
    successor?.focus({ preventScroll: true });
    if (successor && typed && successor.type === "text") successor.value = typed;
  }

  input(key) {
    return [...this.body.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
  }

  show() {}
}
