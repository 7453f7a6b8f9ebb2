// Messages in flight: sparks between agents and the centre, which take a moment of real time.
import { INK } from "./glyphs.js";

// By topic, as in `dashboard/views/conversation.py`: the colour, and the turn to speak within a round.
export const TOPIC_INKS = [INK.white, INK.yellow, INK.blue, INK.pink, INK.green, INK.red, INK.orange, INK.grey];
const TURNS = [0, 1, 2, 2, 3, 3, 3, 0];
const FLIGHT_SECONDS = 0.6;
const TURN_SECONDS = 0.22;
const MOST_FLYING = 140;

export class Flights {
  flying = [];

  /** Launch those of a frame's messages that were sent between two times. */
  launch(rows, from, until, now) {
    for (let row = 0; row < rows.length && this.flying.length < MOST_FLYING; row += 4) {
      if (rows[row] < from || rows[row] >= until) continue;
      const [, topic, sender, receiver] = rows.subarray(row, row + 4);
      this.flying.push({ topic, sender, receiver, leaves: now + TURNS[topic] * TURN_SECONDS + (row % 28) / 200 });
    }
  }

  /** `locate` gives an agent's position on the canvas, if it has one. */
  draw(pen, now, locate, ratio) {
    this.flying = this.flying.filter((flight) => now < flight.leaves + FLIGHT_SECONDS);
    pen.lineWidth = 1.2 * ratio;
    for (const { topic, sender, receiver, leaves } of this.flying) {
      const [from, to, share] = [locate(sender), locate(receiver), (now - leaves) / FLIGHT_SECONDS];
      if (!from || !to || share <= 0) continue;
      const along = (part) => {
        const [east, south, bow] = [to[0] - from[0], to[1] - from[1], 0.35 * part * (1 - part)];
        return [from[0] + part * east - bow * south, from[1] + part * south + bow * east];
      };
      const [x, y] = along(share);
      pen.strokeStyle = pen.fillStyle = TOPIC_INKS[topic];
      pen.globalAlpha = 0.4;
      pen.beginPath();
      for (const behind of [0.16, 0.08, 0]) pen.lineTo(...along(Math.max(share - behind, 0)));
      pen.stroke();
      pen.globalAlpha = 0.95;
      pen.fillRect(x - 1.5 * ratio, y - 1.5 * ratio, 3 * ratio, 3 * ratio);
    }
    pen.globalAlpha = 1;
  }
}
