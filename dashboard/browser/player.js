// The page's own clock. It plays windows of time that it fetches a little ahead, and the server computes no further.
import { END, FROM_X, FROM_Y, PIECE, START, TO_X, TO_Y } from "./glyphs.js";

const WINDOW_SECONDS = 1;
const STEP_SECONDS = 0.4;
const NIGHT_SECONDS = 2;
const PACE_WHEN_QUIET = 10;
const JUST_AFTER = 0.002; // minutes: a step ends once its clearing has been held

export class Player {
  constructor(link, onError) {
    Object.assign(this, { link, onError, speed: 2, playing: false, run: null, frames: [], epoch: 0 });
  }

  /** A run that has kept its side A stays at the present moment, to which side B catches up. */
  load(run, andPlay) {
    const isKept = run.is_kept && this.span;
    const moment = isKept && (this.jump ?? { day: this.day, start: this.dayIsOver ? "dusk" : this.time });
    Object.assign(this, { run, span: null, frames: [], fault: false, fetching: false });
    if (!isKept) Object.assign(this, { day: 1, time: 0, playing: andPlay });
    if (isKept) this.goTo(moment.day, moment.start);
    else this.goTo(1, andPlay ? "opening" : "dawn");
    this.jump.isCatchingUp = Boolean(isKept);
  }

  get frame() {
    return this.frames[0];
  }

  get dayIsOver() {
    return Boolean(this.span?.over) && this.time >= this.span.dusk;
  }

  get isFinished() {
    return this.dayIsOver && this.day === this.run.days && !this.jump;
  }

  get isQuiet() {
    return this.time < this.frame?.livelyFrom;
  }

  /** Whether the clock is held up by the model. */
  get isWaiting() {
    return !this.fault && (Boolean(this.jump) || (this.fetching && this.time >= this.frames.at(-1).end));
  }

  /** Go to a time of a day, or to its "dawn", "opening" or "dusk". */
  goTo(day, start) {
    this.epoch++;
    Object.assign(this, { jump: { day, start }, stopAt: null, night: 0 });
  }

  pause() {
    this.playing = false;
    if (this.jump && !this.jump.isCatchingUp) this.jump.isCancelled = true;
  }

  step() {
    if (!this.frame || this.jump) return;
    this.playing = false;
    if (this.dayIsOver) return this.day < this.run.days ? this.goTo(this.day + 1, "dawn") : undefined;
    const interval = Math.min(...this.frame.sides.map((side) => side.interval));
    this.stopAt = (Math.floor((this.stopAt ?? this.time) / interval + 1e-6) + 1) * interval + JUST_AFTER;
    this.stepRate = (this.stopAt - this.time) / STEP_SECONDS;
  }

  /** The day at whose end `count` more days will be over. */
  dayAfter(count) {
    return this.day + count - (this.dayIsOver ? 0 : 1);
  }

  /** Move the clock by some real time. Returns the frames passed through, with the minutes played in each. */
  tick(seconds) {
    if (!this.run) return [];
    const played = [];
    if (!this.jump && (this.playing || this.stopAt != null)) {
      const { isQuiet } = this;
      const rate = this.stopAt != null ? this.stepRate : this.speed * (isQuiet ? PACE_WHEN_QUIET : 1);
      const limit = this.stopAt ?? (isQuiet ? this.frame.livelyFrom : Infinity);
      const goal = Math.min(this.time + rate * seconds, limit);
      for (;;) {
        const until = Math.min(goal, this.frame.end);
        played.push([this.frame, this.time, until]);
        this.time = until;
        if (until < this.frame.end || this.frames.length === 1) break;
        this.frames.shift();
      }
      if (this.stopAt != null && (this.time >= this.stopAt || this.dayIsOver)) this.stopAt = null;
      if (this.playing && this.dayIsOver) this.sleep(seconds);
    }
    if (!this.fetching && !this.fault) this.fetch();
    return played;
  }

  sleep(seconds) {
    if (this.day === this.run.days) this.playing = false;
    else if ((this.night += seconds) > NIGHT_SECONDS) this.goTo(this.day + 1, "opening");
  }

  async fetch() {
    const { jump, epoch, run } = this;
    const last = this.frames.at(-1);
    const pace = !jump && last.livelyFrom === Infinity && this.playing ? PACE_WHEN_QUIET : 1;
    const length = Math.max(this.speed * pace * WINDOW_SECONDS, (this.stopAt ?? 0) && this.stopAt - last.end);
    if (!jump && (last.end - this.time > length || (last.over && last.end >= last.dusk))) return;
    this.fetching = true;
    const wanted = jump ? { day: jump.day, start: jump.start } : { day: this.day, start: last.end };
    const frame = await this.link.ask("frame", { run: run.run, length, ...wanted });
    if (run !== this.run) return;
    this.fetching = false;
    if (frame.error || frame.stale) Object.assign(this, { fault: true, playing: false }); // until the next run
    if (frame.error) this.onError(frame.error);
    if (this.fault || epoch !== this.epoch) return;
    frame.livelyFrom = livelyFrom(frame);
    this.span = frame;
    if (jump || frame.day !== this.day) {
      Object.assign(this, { frames: [frame], day: frame.day, time: frame.start });
      if (frame.reached || jump?.isCancelled) this.jump = null;
      else if (jump) this.fetch(); // days go on running in a tab that is not being drawn
    } else if (frame.reached) this.frames.push(frame);
  }
}

/** When something first moves in a frame; never, in a lull. */
function livelyFrom(frame) {
  let first = Infinity;
  for (const pieces of frame.sides.flatMap((side) => (side.is_lull ? [] : [side.pieces, side.outside]))) {
    for (let row = 0; row < pieces.length; row += PIECE) {
      const moves = pieces[row + FROM_X] !== pieces[row + TO_X] || pieces[row + FROM_Y] !== pieces[row + TO_Y];
      if (moves && pieces[row + START] < frame.end && pieces[row + END] > frame.start) {
        first = Math.min(first, pieces[row + START]);
      }
    }
  }
  return first;
}
