// The page: its parts, and the loop that draws them.
import { keptNames, readAddress, writeAddress } from "./address.js";
import { Cities } from "./cities.js";
import { fill, h, offer, sentence } from "./dom.js";
import { ImportDialog } from "./importing.js";
import { Link } from "./link.js";
import { Panel } from "./panel.js";
import { Player } from "./player.js";
import { Tiles } from "./tiles.js";
import { DownloadDialog } from "./transfer.js";
import { Transport } from "./transport.js";

const LONGEST_TICK = 0.25; // seconds: a tab that comes back into view does not leap ahead
const PATIENCE = 0.4; // seconds of waiting before the page says so
const NOTE_SECONDS = 12;
const IMPORTED = "From the files that you imported.";
const LOST = "The server cannot be reached. Once it runs again, reload this page: the address holds your settings.";
const SOLARAS_ALARMS = ".v-overlay--active, .v-alert"; // the style sheet hides them, for one notice of our own

class App {
  /** In a notebook, the address and the window are not the dashboard's own. */
  constructor(root, link, menu, { isWholePage, tiles }) {
    Object.assign(this, { root, link, menu, isWholePage, starting: 0, waited: 0, listening: new AbortController() });
    const actions = {
      change: (side, changes) => this.start({ side, changes }),
      reset: (andPlay) => this.start({}, andPlay === true),
      runDays: (day) => this.runDays(day),
      complain: (message) => this.tell([message], true),
      tell: (messages) => this.tell(messages),
    };
    this.player = new Player(link, actions.complain);
    this.panel = new Panel(link, this.player, menu.topics, actions);
    this.cities = new Cities(menu.mechanisms, actions.change, (subject) => this.panel.inspect(subject), tiles);
    this.transport = new Transport(this.player, actions);
    const importing = { mostBytes: menu.most_bytes, tiles, canKeep: isWholePage, tell: actions.tell };
    this.importer = new ImportDialog(link, (request) => this.startImport(request), importing);
    const download = new DownloadDialog(link, () => this.cities.picture(this.player));
    const button = (text, action) => h("button", { type: "button", onclick: () => this.player.run && action(this.player.run) }, text);
    this.picker = h("select", { "aria-label": "Scenario", onchange: () => this.choose({ scenario: this.picker.value }) });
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
      h("button", { type: "button", title: "Your own trips, streets or scenario", onclick: () => this.importer.open() }, "Import"),
      this.compare,
      button("Download", (run) => download.open(run)),
    );
    const dialogs = [this.importer.node, download.node, ...this.panel.dialogs];
    root.replaceChildren(header, this.cities.node, this.transport.node, this.panel.node, ...dialogs);
    this.listen();
    this.open();
    this.loop = requestAnimationFrame((now) => this.draw(now / 1000));
  }

  listen() {
    const { root, isWholePage } = this;
    const on = (target, type, listener, capture = false) => target.addEventListener(type, listener, { capture, signal: this.listening.signal });
    on(isWholePage ? document : root, "keydown", (event) => this.press(event));
    // A control that was worked by the pointer lets go of the keys, so that Space and the arrows work the clock.
    const release = ({ target }, controls) => this.isPointing && target.closest(controls) && !target.closest("dialog") && root.focus({ preventScroll: true });
    on(root, "pointerdown", () => (this.isPointing = true), true);
    on(root, "keydown", () => (this.isPointing = false), true);
    on(root, "click", (event) => release(event, "button, summary, [type=checkbox]"), true);
    on(root, "change", (event) => release(event, "header select, footer select"), true);
    on(root, "dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
    on(root, "drop", (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      this.importer.open([...event.dataTransfer.files]);
    });
    if (!isWholePage) return;
    on(window, "hashchange", () => this.open());
    on(window, "beforeunload", (event) => this.panel.experiments.isRunning && !this.isLost && event.preventDefault());
    this.watch = setInterval(() => {
      const isLost = Boolean(document.querySelector(SOLARAS_ALARMS));
      if (isLost !== Boolean(this.isLost)) this.tell(isLost ? [LOST] : [], true);
      this.isLost = isLost;
    }, 500);
  }

  /** Begin with what the address says. Failing that, begin as the server does, and say why. */
  async open() {
    const wanted = this.isWholePage && readAddress();
    if (!wanted) return this.start({});
    const isKnown = wanted.scenario in this.menu.scenarios || keptNames().includes(wanted.scenario);
    const { error } = isKnown ? await this.choose(wanted) : { error: `import ${wanted.scenario} again, and its settings will come back` };
    if (!error) return;
    if (!isKnown) this.awaited = wanted;
    if (!this.player.run) await this.start({});
    this.tell([`This address cannot be opened: ${error}.`], true);
  }

  async choose(request) {
    if (request.scenario in this.menu.scenarios) return this.start(request);
    this.starting++;
    const restored = await this.importer.restore(request.scenario);
    this.starting--;
    if (restored.error) this.tell([restored.error], true);
    return restored.error ? restored : this.start({ imported: true, address: request.address ?? {} });
  }

  startImport(request) {
    const isAwaited = this.awaited?.scenario === this.importer.preview.answer.name;
    const address = isAwaited ? this.awaited.address : {};
    if (isAwaited) this.awaited = null;
    return this.start({ ...request, address }, true, true);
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
    this.menu.scenarios[run.scenario] ??= IMPORTED;
    if (this.isWholePage) writeAddress(run);
    this.player.load(run, andPlay);
    this.cities.load(run);
    this.panel.load(run, run.scenario !== former?.scenario);
    this.showChoices(run);
    this.tell(run.notes.map((note) => `Note: ${note}${note.endsWith("?") ? "" : "."}`));
    return run;
  }

  showChoices({ scenario, sides, title }) {
    const scenarios = { ...Object.fromEntries((this.isWholePage ? keptNames() : []).map((name) => [name, IMPORTED])), ...this.menu.scenarios };
    offer(this.picker, scenarios, scenario);
    this.about.title = scenarios[scenario];
    fill(this.about, title && h("b", {}, `${title}. `), scenarios[scenario]);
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
    const isTyping = event.target.closest("input:not([type=range]), select") || this.root.querySelector("dialog[open]");
    const isPressing = event.key === " " && event.target.closest("button, summary");
    if (isTyping || isPressing || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const { camera } = this.cities;
    const action = {
      " ": () => this.transport.toggle(),
      ...(!event.target.matches("[type=range]") && { arrowleft: () => this.transport.nudge(-1), arrowright: () => this.transport.nudge(1) }),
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
    this.busy.hidden = this.waited < PATIENCE || this.isLost;
    if (!this.busy.hidden) fill(this.busy, sentence(this.labour()));
  }

  labour() {
    const { jump, day } = this.player;
    if (this.starting) return "building the city and its people…";
    if (jump?.isCatchingUp) return `side B is catching up: day ${day} of ${jump.day}…`;
    if (jump?.start === "dusk") return `running to the end of day ${jump.day}…`;
    const isFirstUse = day === 1 && this.waited > 2;
    return `the centre is working it out…${isFirstUse ? " A mechanism is compiled when it is first used." : ""}`;
  }

  /** What is on the screen, for tests and benchmarks. */
  state() {
    const { player, cities } = this;
    const maps = cities.panes.slice(0, player.run?.sides.length ?? 0).map(({ map }) => ({
      moving: map.moving ?? 0,
      outside: map.outside ?? 0,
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
    clearInterval(this.watch);
    this.listening.abort();
    this.cities.close();
  }
}

function render({ model, el }) {
  const link = new Link(model);
  // A notebook leaves alone the keys that are pressed inside an element with this attribute.
  const root = h("div.app", { tabindex: -1, style: `height: ${model.get("height")}`, "data-lm-suppress-shortcuts": "true" });
  el.append(h("div.frame", {}, root));
  const isWholePage = model.get("height") === "100vh" && !document.querySelector(".jp-Notebook, #notebook");
  const tiles = model.get("tiles") ? new Tiles(model.get("tiles"), model.get("tiles_credit")) : null;
  let app = null;
  link.ask("menu").then((menu) => {
    if (menu.error) return root.append(h("p.fault", {}, menu.error));
    app = new App(root, link, menu, { isWholePage, tiles });
    root.state = () => app.state();
    if (isWholePage) root.focus();
  });
  return () => {
    link.close();
    app?.close();
  };
}

export default { render };
