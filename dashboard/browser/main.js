// The page: its parts, and the loop that draws them.
import { Cities } from "./cities.js";
import { fill, h, offer, sentence } from "./dom.js";
import { Link } from "./link.js";
import { Panel } from "./panel.js";
import { Player } from "./player.js";
import { DownloadDialog, UploadDialog } from "./transfer.js";
import { Transport } from "./transport.js";

const LONGEST_TICK = 0.25; // seconds: a tab that comes back into view does not leap ahead
const PATIENCE = 0.4; // seconds of waiting before the page says so
const NOTE_SECONDS = 12;

class App {
  constructor(root, link, menu) {
    Object.assign(this, { root, link, menu, starting: 0, waited: 0 });
    const actions = {
      change: (side, changes) => this.start({ side, changes }),
      reset: (andPlay) => this.start({}, andPlay === true),
      runDays: (day) => this.runDays(day),
      complain: (message) => this.tell([message], true),
    };
    this.player = new Player(link, actions.complain);
    this.panel = new Panel(link, this.player, menu.topics, actions);
    this.cities = new Cities(menu.mechanisms, actions.change, (subject) => this.panel.inspect(subject));
    this.transport = new Transport(this.player, actions);
    const upload = new UploadDialog(link, (request) => this.start(request, true, true), menu.most_bytes);
    const download = new DownloadDialog(link);
    const button = (text, action) => h("button", { type: "button", onclick: () => this.player.run && action(this.player.run) }, text);
    this.picker = h("select", { "aria-label": "Scenario", onchange: () => this.start({ scenario: this.picker.value }) });
    offer(this.picker, menu.scenarios, "");
    this.about = h("p.about");
    this.compare = button("Compare", (run) => this.start({ compare: run.sides.length === 1 }));
    this.compare.title = "Two mechanisms or settings side by side, on the same people";
    this.busy = h("p.busy", { role: "status", hidden: true });
    this.notice = h("div.notices", { role: "alert" });
    this.cities.overlay.append(this.notice, this.busy);
    const header = h(
      "header.top",
      {},
      h("h1", {}, "ride", h("span", {}, "lab")),
      h("label", {}, h("span.caption", {}, "Scenario"), this.picker),
      this.about,
      this.compare,
      button("Upload trips", (run) => upload.open(run)),
      button("Download", (run) => download.open(run)),
    );
    root.replaceChildren(header, this.cities.node, this.transport.node, this.panel.node, upload.node, download.node);
    root.addEventListener("keydown", (event) => this.press(event));
    this.start({});
    this.loop = requestAnimationFrame((now) => this.draw(now / 1000));
  }

  /** Ask for a new run. The present one plays on until it is ready, and stays if it is refused. */
  async start(request, andPlay = true, isQuiet = false) {
    this.starting++;
    const run = await this.link.ask("start", request);
    this.starting--;
    const former = this.player.run;
    if (run.error && !isQuiet) this.tell([run.error], true);
    if (run.error && former) {
      this.showChoices(former);
      this.cities.showMechanisms();
      this.panel.settings.load(former);
    }
    if (run.error || run.stale || run.run < former?.run) return run;
    this.player.load(run);
    this.player.playing = andPlay;
    this.cities.load(run);
    this.panel.load(run, run.scenario !== former?.scenario);
    this.showChoices(run);
    this.tell(run.notes.map((note) => `Note: ${note}${note.endsWith("?") ? "" : "."}`));
    return run;
  }

  showChoices({ scenario, sides }) {
    const scenarios = { ...this.menu.scenarios, [scenario]: this.menu.scenarios[scenario] ?? "The trips that you uploaded." };
    offer(this.picker, scenarios, scenario);
    this.about.textContent = this.about.title = scenarios[scenario];
    this.compare.ariaPressed = String(sides.length > 1);
  }

  /** Run to the end of a day, lengthening the scenario if it is too short. */
  async runDays(day) {
    if (day > this.player.run.days) {
      const run = await this.start({ side: 0, changes: { days: String(day) } }, false);
      if (!run.run) return;
    }
    if (day > this.player.dayAfter(1)) this.panel.charts.choose(true);
    this.player.playing = false;
    this.player.goTo(day, "dusk");
  }

  /** Notes fade; a fault stays until it is dismissed or the next run starts. */
  tell(messages, isFault = false) {
    clearTimeout(this.fading);
    const dismiss = () => this.notice.replaceChildren();
    dismiss();
    if (!messages.length) return;
    const close = h("button", { type: "button", "aria-label": "Dismiss", onclick: dismiss }, "×");
    this.notice.append(h(isFault ? "div.notice.fault" : "div.notice", {}, h("div", {}, messages.map((text) => h("p", {}, text))), close));
    if (!isFault) this.fading = setTimeout(dismiss, 1000 * NOTE_SECONDS);
  }

  press(event) {
    const isTyping = event.target.closest("input:not([type=range]), select, dialog");
    const isPressing = event.key === " " && event.target.closest("button, summary");
    if (isTyping || isPressing || event.ctrlKey || event.metaKey || event.altKey) return;
    const { camera } = this.cities;
    const action = {
      " ": () => this.transport.toggle(),
      s: () => this.player.step(),
      e: () => this.transport.skip(),
      r: () => this.transport.reset(),
      "+": () => camera.zoomBy(1.5),
      "=": () => camera.zoomBy(1.5),
      "-": () => camera.zoomBy(1 / 1.5),
      0: () => camera.fit(),
      escape: () => this.panel.inspect(null),
    }[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  draw(now) {
    this.loop = requestAnimationFrame((next) => this.draw(next / 1000));
    const { player, panel } = this;
    const seconds = Math.min(now - (this.now ?? now), LONGEST_TICK);
    this.now = now;
    this.cities.draw(player, player.tick(seconds), now, panel.inspections, panel.adoptionView);
    this.transport.update();
    panel.update(now);
    this.waited = this.starting || (player.run && player.isWaiting) ? this.waited + seconds : 0;
    this.busy.hidden = this.waited < PATIENCE;
    if (!this.busy.hidden) fill(this.busy, sentence(this.labour()));
  }

  labour() {
    const { jump, day } = this.player;
    if (this.starting) return "building the city and its people…";
    if (jump?.start === "dusk") return `running to the end of day ${jump.day}…`;
    const isFirstUse = day === 1 && this.waited > 2;
    return `the centre is working it out…${isFirstUse ? " A mechanism is compiled when it is first used." : ""}`;
  }

  /** What is on the screen, for tests and benchmarks. */
  state() {
    const { player, cities } = this;
    const maps = cities.panes.slice(0, player.run?.sides.length ?? 0).map(({ map }) => ({
      moving: map.moving ?? 0,
      flying: map.flights.flying.length,
      get agents() {
        return Object.fromEntries(map.shown.slice(-500).map((agent) => [agent, map.position(agent)]));
      },
    }));
    const isReady = Boolean(player.frame) && !player.jump && !this.starting;
    const { day, time, playing, run } = player;
    return { isReady, day, time, playing, maps, run: run?.run, over: isReady && player.dayIsOver, zoom: cities.camera.zoom };
  }

  close() {
    cancelAnimationFrame(this.loop);
    this.cities.close();
  }
}

function render({ model, el }) {
  const link = new Link(model);
  // A notebook leaves alone the keys that are pressed inside an element with this attribute.
  const root = h("div.app", { tabindex: -1, style: `height: ${model.get("height")}`, "data-lm-suppress-shortcuts": "true" });
  el.append(root);
  let app = null;
  link.ask("menu").then((menu) => {
    if (menu.error) return root.append(h("p.fault", {}, menu.error));
    app = new App(root, link, menu);
    root.state = () => app.state();
    if (model.get("height") === "100vh") root.focus();
  });
  return () => {
    link.close();
    app?.close();
  };
}

export default { render };
