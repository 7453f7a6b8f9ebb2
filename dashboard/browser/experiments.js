// The Experiments tab: a form, the experiment that runs in the background, and the reports of those that are done.
import { dialog, fill, h, save, segments, stem } from "./dom.js";
import { CriticalMassForm, PolicyForm, SweepForm } from "./forms.js";

const BETWEEN_LOOKS = 500; // milliseconds

const duration = (seconds = 0) => (seconds < 90 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} min`);

export class ExperimentsTab {
  title = "Experiments";

  constructor(link, tell) {
    Object.assign(this, { link, tell, forms: [new SweepForm(), new CriticalMassForm(), new PolicyForm()] });
    this.switch = segments(this.forms.map((form) => form.title), (index) => this.choose(index));
    Object.assign(this, { body: h("div"), go: h("button.primary"), on: h("p.quiet"), message: h("p.fault", { role: "alert" }), cards: h("div") });
    const onsubmit = (event) => {
      event.preventDefault();
      this.begin();
    };
    const form = h("form", { onsubmit }, this.body, this.message, h("div.row", {}, this.on, this.go));
    this.node = h("div.experiments", {}, h("div.row", {}, this.switch), form, this.cards);
    this.reader = h("div.reader");
    this.dialog = dialog("Report", "large", this.reader);
    this.choose(0);
  }

  choose(index) {
    this.form = this.forms[index];
    this.switch.mark(index);
    this.body.replaceChildren(this.form.node);
    fill(this.go, this.form.verb);
    fill(this.message);
  }

  load(run) {
    for (const form of this.forms) form.load(run.choices, run.scenario !== this.run?.scenario);
    this.run = run;
    fill(this.on, `On ${run.scenario}, with ${run.sides.length > 1 ? "side A's" : "its present"} settings.`);
  }

  show() {}

  async begin() {
    const { form, run } = this;
    const answers = form.read();
    this.setRunning(true);
    const begun = await this.link.ask("experiment", { form: answers });
    fill(this.message, begun.error);
    if (!begun.error) await this.follow({ ...begun, title: `${form.title}: ${run.scenario}`, name: `${stem(run.scenario)}-${answers.kind}.html` });
    this.setRunning(false);
  }

  setRunning(isRunning) {
    this.isRunning = this.go.disabled = isRunning;
    this.button.classList.toggle("rl-working", isRunning);
  }

  async follow(experiment) {
    const [bar, stage] = [h("progress", { max: 1, "aria-label": "Progress" }), h("p.quiet")];
    const stop = h("button", { type: "button", onclick: () => this.link.ask("stop") }, "Stop");
    const body = h("div", {}, bar, h("div.row", {}, stage, stop));
    const card = h("section.card.experiment", { tabindex: -1 }, h("h2", {}, experiment.title), body, repeating(experiment));
    this.cards.prepend(card);
    card.focus(); // from the button, which is now disabled
    let status = { state: "running" };
    while (status.state === "running") {
      if (status.share == null) bar.removeAttribute("value");
      else bar.value = status.share;
      fill(stage, `${status.stage ?? "Starting"}${status.share == null ? "" : `, ${Math.floor(100 * status.share)}%`} · ${duration(status.seconds)}`);
      await new Promise((resolve) => setTimeout(resolve, BETWEEN_LOOKS));
      status = await this.link.ask("progress");
    }
    const { state, answer, report, problem, error } = status;
    if (state === "stopped") return body.replaceChildren(h("p.quiet", {}, "Stopped."));
    if (state !== "done") return body.replaceChildren(h("p.fault", { role: "alert" }, problem ?? error));
    const done = { ...experiment, report };
    const open = h("button.primary", { type: "button", onclick: () => this.read(done) }, "Show the report");
    body.replaceChildren(h("p", { role: "status" }, answer), h("div.row", {}, open, downloader(done), h("p.quiet", {}, duration(status.seconds))));
    if (this.page.hidden) this.tell([`${experiment.title} is done. Its report is under Experiments.`]);
    else card.scrollIntoView({ block: "nearest" });
  }

  read(experiment) {
    fill(this.dialog.querySelector("h2"), experiment.title);
    // The frame may run no script and reach nothing of this page.
    const frame = h("iframe", { sandbox: "", title: "The report", srcdoc: experiment.report });
    this.reader.replaceChildren(frame, h("footer.row", {}, commandLine(experiment.command), downloader(experiment)));
    this.dialog.showModal();
  }
}

/** A line may break between words, and not inside a flag. */
const commandLine = (command) => h("pre", {}, command.split(/(--\w+)/).map((part, at) => (at % 2 ? h("span.flag", {}, part) : part)));

const downloader = ({ report, name }) => h("button", { type: "button", onclick: () => save(report, name) }, "Download the report");

function repeating({ command, file, file_name: name, in_python: keys }) {
  const scenario = file && h("button", { type: "button", onclick: () => save(file, name) }, `Download ${name}`);
  const missing = keys.length > 0 && ` First save what you gave in Python, and name its file there: ${keys.join(", ")}.`;
  const advice = file && h("p.quiet", {}, "Run it in a folder with this scenario file and any files that you imported.", missing);
  return h("details", { open: true }, h("summary", {}, "The command that repeats it"), commandLine(command), advice, scenario);
}
