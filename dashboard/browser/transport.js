// The bar that works the clock.
import { clock, fill, h, icon } from "./dom.js";

const NUDGES = 40; // presses of an arrow key from dawn to dusk
const SPEEDS = [0.25, 0.5, 1, 2, 5, 10, 30, 60]; // minutes a second

export class Transport {
  constructor(player, { reset, runDays }) {
    Object.assign(this, { player, reset, runDays });
    const button = (name, label, key, onclick) =>
      h("button.round", { type: "button", "aria-label": label, title: `${label} (${key})`, onclick }, icon(name));
    this.play = button("play", "Play", "Space", () => this.toggle());
    this.play.classList.add("rl-primary");
    this.time = h("b.clock");
    this.day = h("span.quiet");
    const seek = () => player.span && player.goTo(player.day, this.slider.value === "1000" ? "dusk" : this.timeAt(this.slider.value));
    this.slider = h("input", { type: "range", min: 0, max: 1000, step: 5, value: 0, "aria-label": "Time of day", oninput: seek });
    const speeds = SPEEDS.map((speed) => h("option", { value: speed, selected: speed === player.speed }, `${speed} min/s`));
    this.speed = h("select", { "aria-label": "Speed", title: "Speed", onchange: () => (player.speed = Number(this.speed.value)) }, speeds);
    const days = h("input", { type: "number", min: 1, max: 10000, value: 10, required: true, "aria-label": "Days to run" });
    const onsubmit = (event) => {
      event.preventDefault();
      if (player.span) runDays(player.dayAfter(days.valueAsNumber));
    };
    this.node = h(
      "footer.transport",
      {},
      button("reset", "Reset", "R", reset),
      this.play,
      button("step", "Step", "S", () => player.step()),
      button("skip", "Skip to the end of the day", "E", () => this.skip()),
      h("div.when", {}, this.time, this.day),
      this.slider,
      this.speed,
      h("form.days", { onsubmit }, h("button", {}, "Run"), days, "days"),
    );
  }

  get isRunning() {
    const { playing, jump } = this.player;
    return playing || (jump?.start === "dusk" && !jump.isCancelled);
  }

  toggle() {
    const { player } = this;
    if (this.isRunning) return player.pause();
    if (player.run && player.isFinished) return this.reset(true);
    Object.assign(player, { playing: true, stopAt: null });
  }

  skip() {
    if (this.player.span) this.runDays(Math.min(this.player.dayAfter(1), this.player.run.days));
  }

  nudge(way) {
    const { span, day, time, jump } = this.player;
    if (!span || (jump && typeof jump.start !== "number")) return;
    const goal = (jump?.start ?? time) + (way * (span.dusk - span.dawn)) / NUDGES;
    this.player.goTo(day, goal >= span.dusk ? "dusk" : Math.max(goal, span.dawn));
  }

  timeAt(mark) {
    const { dawn, dusk } = this.player.span;
    return dawn + (mark / 1000) * (dusk - dawn);
  }

  update() {
    const { player } = this;
    const label = this.isRunning ? "Pause" : "Play";
    if (this.play.ariaLabel !== label) {
      Object.assign(this.play, { ariaLabel: label, title: `${label} (Space)` });
      fill(this.play, icon(label.toLowerCase()));
    }
    if (!player.span) return;
    const { dawn, dusk } = player.span;
    const isHurried = player.playing && player.isQuiet;
    const state = player.isFinished ? ", finished" : player.dayIsOver ? ", over" : isHurried ? ", quiet: ×10" : "";
    fill(this.time, clock(player.time));
    fill(this.day, `Day ${player.day} of ${player.run.days}${state}`);
    const mark = String(5 * Math.round((200 * (player.time - dawn)) / (dusk - dawn)));
    if (mark !== this.slider.value && !this.slider.matches(":active") && typeof player.jump?.start !== "number") {
      Object.assign(this.slider, { value: mark, ariaValueText: clock(player.time) });
    }
  }
}
