// The tabs beside the map, kept up with the page's clock.
import { AdoptionTab } from "./adoption.js";
import { ChartsTab } from "./charts.js";
import { h } from "./dom.js";
import { ExperimentsTab } from "./experiments.js";
import { FeedTab } from "./feed.js";
import { InspectorTab } from "./inspector.js";
import { Enlarged } from "./plots.js";
import { SettingsTab } from "./settings.js";

const REFRESH_SECONDS = 0.5;

export class Panel {
  constructor(link, player, topics, { change, runDays, complain, tell }) {
    Object.assign(this, { link, player, complain, due: 0, subject: null });
    const enlarged = new Enlarged();
    this.charts = new ChartsTab(enlarged);
    this.inspector = new InspectorTab((subject) => this.inspect(subject));
    this.adoption = new AdoptionTab(change, runDays, enlarged);
    this.settings = new SettingsTab(change);
    this.experiments = new ExperimentsTab(link, tell);
    this.dialogs = [enlarged.node, this.experiments.dialog];
    this.tabs = [this.charts, this.inspector, new FeedTab(topics, () => this.refresh()), this.adoption, this.settings, this.experiments];
    const onkeydown = (event) => {
      const turn = { ArrowLeft: this.tabs.length - 1, ArrowRight: 1 }[event.key];
      if (!turn) return;
      event.preventDefault();
      this.open(this.tabs[(this.tabs.indexOf(this.tab) + turn) % this.tabs.length]);
      this.tab.button.focus();
    };
    for (const tab of this.tabs) {
      tab.button = h("button", { type: "button", role: "tab", onclick: () => this.open(tab) }, tab.title);
      tab.page = h("div.page", { role: "tabpanel", tabindex: 0, "aria-label": tab.title }, tab.node);
    }
    const onclick = ({ target }) => {
      if (!target.dataset.who) return;
      this.inspect({ name: target.dataset.who });
      this.inspector.page.focus();
    };
    const list = h("div.tabs", { role: "tablist", onkeydown }, this.tabs.map((tab) => tab.button));
    this.node = h("aside.panel", { onclick }, list, this.tabs.map((tab) => tab.page));
    this.open(this.charts);
  }

  /** What the maps show in place of traffic. */
  get adoptionView() {
    return this.tab === this.adoption ? this.adoption.adoptionView : [];
  }

  open(chosen) {
    this.tab = chosen;
    for (const tab of this.tabs) {
      Object.assign(tab.button, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
      tab.page.hidden = tab !== chosen;
    }
    this.refresh();
  }

  /** Follow an agent, given by `name` or by `side` and `agent`; or nobody. */
  inspect(subject) {
    Object.assign(this, { subject, inspections: null });
    if (subject) this.open(this.inspector);
    else this.inspector.show({});
  }

  load(run, isOtherScenario) {
    for (const tab of this.tabs) tab.load(run);
    if (isOtherScenario || !this.subject?.name) this.inspect(null);
    Object.assign(this, { inspections: null, asking: false });
    this.refresh();
  }

  refresh() {
    Object.assign(this, { due: 0, seen: null });
  }

  async update(now) {
    const { player, subject, tab } = this;
    const { run, span, day, time } = player;
    const moment = `${day} ${time} ${span?.over} ${player.playing}`;
    if (!span || this.asking || now < this.due || moment === this.seen) return;
    Object.assign(this, { asking: true, seen: moment, due: now + REFRESH_SECONDS });
    const wants = { charts: tab === this.charts, who: subject, ...tab.wants?.(span) };
    const views = await this.link.ask("views", { run: run.run, day, time, ...wants });
    if (run !== player.run) return;
    this.asking = false;
    if (views.error) return this.complain(views.error);
    if (views.stale || subject !== this.subject) return (this.seen = null);
    if (views.inspections) Object.assign(this, { inspections: views.inspections, subject: { name: views.inspections[0].name } });
    tab.show(views, span, player.playing);
  }
}
