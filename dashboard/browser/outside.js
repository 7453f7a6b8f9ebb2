// The travellers outside the scheme: small, dim marks behind the scheme's own.
import { AGENT, END, FROM_X, FROM_Y, GLYPH, PIECE, START, TO_X, TO_Y } from "./glyphs.js";

// In the order of `ways` in `dashboard/views/town.py`. The sides differ too, for those who cannot tell the colours.
export const WAYS = [
  { name: "alone by car", ink: "#77869c", wide: 1, tall: 1 },
  { name: "own carpool", ink: "#9a688e", wide: 1.6, tall: 0.8 },
  { name: "other modes", ink: "#357f6e", wide: 0.8, tall: 1.6 },
];
const LANE = 3.5; // pixels to either side of the street's middle, so that a busy street looks busy

/** `place` is told where each traveller is. Returns how many are on their way. */
export function drawOutside(pen, { scale, left, top, ratio }, pieces, time, zoom, place) {
  const spread = ratio * Math.min(Math.max(zoom, 1) ** 0.4, 3) * (pen.canvas.width > 600 * ratio ? 1 : 0.6);
  let count = 0;
  WAYS.forEach(({ ink, wide, tall }, way) => {
    const [width, height] = [wide, tall].map((side) => Math.max(Math.round(2.4 * side * spread), 1));
    pen.fillStyle = ink;
    for (let row = 0; row < pieces.length; row += PIECE) {
      const start = pieces[row + START];
      if (pieces[row + GLYPH] !== way || start > time || pieces[row + END] <= time) continue;
      const agent = pieces[row + AGENT];
      const share = (time - start) / (pieces[row + END] - start);
      const x = (pieces[row + FROM_X] + share * (pieces[row + TO_X] - pieces[row + FROM_X])) * scale + left + LANE * spread * Math.cos(agent * 2.39996);
      const y = top - (pieces[row + FROM_Y] + share * (pieces[row + TO_Y] - pieces[row + FROM_Y])) * scale + LANE * spread * Math.sin(agent * 1.7549);
      pen.fillRect(Math.round(x - width / 2), Math.round(y - height / 2), width, height);
      place(agent, x, y);
      count++;
    }
  });
  return count;
}

/** A way's mark, to put in the legend. */
export function waySample({ ink, wide, tall }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 42, height: 42, className: "rl-sample" });
  Object.assign(canvas.getContext("2d"), { fillStyle: ink }).fillRect(21 - 5 * wide, 21 - 5 * tall, 10 * wide, 10 * tall);
  return canvas;
}
