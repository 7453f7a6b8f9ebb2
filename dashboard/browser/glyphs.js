// The shapes on the map. Each kind of agent differs in shape as well as in colour (Okabe and Ito, 2008).

// The columns of a piece, and the kinds of glyph, as in `dashboard/views/motion.py`.
export const [AGENT, GLYPH, RIDERS, START, END, FROM_X, FROM_Y, TO_X, TO_Y, PIECE] = Array(10).keys();
export const [ALONE, REFUSED, OPEN_DRIVER, OPEN_RIDER, BOOKED_RIDER, DRIVER, VEHICLE, HUB] = Array(8).keys();
// A mark is added to a glyph's number.
export const [STANDING, SLOWED, OFF_SHIFT] = [8, 16, 24];
export const unmarked = (glyph) => glyph % STANDING;

export const INK = {
  ground: "#0e141d",
  street: "#293548",
  grey: "#8391a5",
  white: "#f2f5f9",
  blue: "#56b4e9",
  orange: "#f5a91f",
  green: "#1fc79a",
  yellow: "#f0e442",
  red: "#f26b2e",
  pink: "#e08fbd",
};

export const HEADINGS = 32;
const sprites = new Map();

/** A glyph as a small canvas, `radius` pixels from its middle to its nose. Heading 0 is east. */
export function sprite(glyph, riders, heading, radius) {
  const key = ((Math.round(radius * 4) * 32 + glyph) * 1024 + riders) * HEADINGS + heading;
  return sprites.get(key) ?? sprites.set(key, paint(glyph, riders, heading, radius)).get(key);
}

function paint(marked, riders, heading, radius) {
  const glyph = unmarked(marked);
  const mark = marked - glyph;
  const canvas = document.createElement("canvas");
  canvas.side = canvas.width = canvas.height = 2 * Math.ceil(radius * (mark ? 1.6 : 1.35));
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.translate(canvas.width / 2, canvas.height / 2);
  pen.scale(radius, radius);
  pen.lineJoin = pen.lineCap = "round";
  const shape = (outline, fill, stroke = INK.ground, width = 0.16) => {
    const path = new Path2D(outline);
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    if (fill) pen.fill(path);
    pen.stroke(path);
  };
  const disc = (r) => `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const car = (k) => `M${1.25 * k} 0Q${0.8 * k} ${0.68 * k} 0 ${0.68 * k}H${-k}L${-0.8 * k} 0L${-k} ${-0.68 * k}H0Q${0.8 * k} ${-0.68 * k} ${1.25 * k} 0z`;
  // A car at a stop is ringed, a slowed one has a red edge, and one that is off shift is hollow.
  if (mark === STANDING) shape(disc(1.4), null, INK.pink, 0.2);
  const edge = (width) => (mark === SLOWED ? [INK.red, width] : []);
  pen.save();
  if (glyph === ALONE || glyph === OPEN_DRIVER || glyph === DRIVER) pen.rotate((2 * Math.PI * heading) / HEADINGS);
  if (glyph === ALONE) shape(car(0.55), INK.grey, ...edge(0.14));
  if (glyph === OPEN_DRIVER) shape(car(0.66), INK.ground, INK.blue, 0.17);
  if (glyph === DRIVER) shape(car(1), INK.blue, ...edge(0.2));
  if (glyph === OPEN_RIDER) shape(disc(0.45), INK.ground, INK.orange, 0.18);
  if (glyph === BOOKED_RIDER) shape(disc(0.55), INK.orange);
  if (glyph === REFUSED) shape("M-.45-.45L.45.45M-.45.45L.45-.45", null, INK.red, 0.26);
  if (glyph === VEHICLE) shape("M-.85-.85h1.7v1.7h-1.7z", ...(mark === OFF_SHIFT ? [INK.ground, INK.grey] : [INK.green, ...edge(0.2)]));
  if (glyph === HUB) {
    shape("M0-1.1L1.1 0L0 1.1L-1.1 0z", INK.ground, INK.white, 0.16);
    shape("M0-.5L.5 0L0 .5L-.5 0z", INK.white, INK.white, 0.05);
  }
  pen.restore();
  if (riders) {
    const isNumbered = riders > 1 && radius >= 6;
    shape(disc(isNumbered ? 0.62 : 0.42), INK.orange, INK.ground, 0.1);
    pen.scale(1 / radius, 1 / radius);
    Object.assign(pen, { fillStyle: INK.ground, textAlign: "center", font: `bold ${1.1 * radius}px sans-serif` });
    if (isNumbered) pen.fillText(riders, 0, 0.39 * radius);
  }
  return canvas;
}

/** A glyph of its own, to put in the page. */
export function sample(glyph, riders = 0) {
  const canvas = paint(glyph, riders, 0, 16);
  canvas.className = "rl-sample";
  return canvas;
}
