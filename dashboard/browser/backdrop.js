// What lies under the traffic: streets or zones, the scale and title, and each district's members or trips served.
import { INK } from "./glyphs.js";

const RAMP = [[74, 44, 96], [66, 78, 150], [48, 132, 168], [84, 190, 176], [196, 238, 206]]; // ever lighter

export const SERVED_INKS = ["#8fd3f7", "#d1541c"]; // served and not; they differ in lightness too

export function shade(share) {
  const at = Math.min(share * (RAMP.length - 1), RAMP.length - 1.001);
  const [low, high] = RAMP.slice(Math.floor(at));
  return `rgb(${low.map((part, index) => Math.round(part + (at % 1) * (high[index] - part)))})`;
}

/** `view` turns the map's coordinates into the canvas's: x * scale + left, and top - y * scale. */
export function drawBackdrop(pen, view, map, districts, isForPicture = false) {
  const { scale, left, top, ratio } = view;
  pen.fillStyle = INK.ground;
  pen.fillRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.font = `${11 * ratio}px sans-serif`;
  const { streets, zones, labels, globe, tiles } = map;
  const isTiled = Boolean(globe && tiles);
  if (isTiled) tiles.draw(pen, view, globe, isForPicture);
  // A road network has many short lines, and a grid a few long ones, which must not merge when they lie close.
  const isNetwork = streets.length > 4 * 1000;
  const width = isNetwork ? 1.3 : Math.min(...map.size) * scale < streets.length * ratio * 2 ? 1 : 2.5;
  Object.assign(pen, { strokeStyle: isNetwork ? "#41516c" : INK.street, lineWidth: width * ratio, lineCap: "square" });
  pen.beginPath();
  for (let row = 0; row < streets.length; row += 4) {
    pen.moveTo(streets[row] * scale + left, top - streets[row + 1] * scale);
    pen.lineTo(streets[row + 2] * scale + left, top - streets[row + 3] * scale);
  }
  pen.stroke();
  if (!streets.length && !zones.length && !isTiled) drawGraticule(pen, view, map);
  const hasRoom = scale * Math.sqrt((map.size[0] * map.size[1]) / labels.length) > 80 * ratio || labels.length < 30;
  for (let row = 0; row < zones.length; row += 2) {
    const [x, y] = [zones[row] * scale + left, top - zones[row + 1] * scale];
    pen.fillStyle = INK.street;
    pen.beginPath();
    pen.arc(x, y, (labels.length ? 6 : 2) * ratio, 0, 2 * Math.PI);
    pen.fill();
    pen.fillStyle = INK.grey;
    if (hasRoom && labels.length) pen.fillText(labels[row / 2], x + 10 * ratio, y - 8 * ratio);
  }
  if (districts) drawDistricts(pen, view, districts);
  drawScale(pen, view, map);
  if (isTiled) pen.fillText(tiles.credit, pen.canvas.width - pen.measureText(tiles.credit).width - 44 * ratio, pen.canvas.height - 10 * ratio);
  Object.assign(pen, { fillStyle: INK.white, font: `bold ${13 * ratio}px sans-serif` });
  if (map.title) pen.fillText(map.title, 14 * ratio, pen.canvas.height - 28 * ratio, pen.canvas.width - 70 * ratio);
}

/** The largest of 1, 2, 5, 10, 20, ... that is no more than this. */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [5, 2, 1].find((step) => step * power <= value * (1 + 1e-9));
}

function drawGraticule(pen, { scale, left, top, ratio }, map) {
  const perUnit = scale / (map.scale ?? 1);
  const gap = roundDown((110 * ratio) / perUnit) * perUnit;
  pen.fillStyle = "#182130";
  for (let x = left % gap; x < pen.canvas.width; x += gap) pen.fillRect(Math.round(x), 0, ratio, pen.canvas.height);
  for (let y = top % gap; y < pen.canvas.height; y += gap) pen.fillRect(0, Math.round(y), pen.canvas.width, ratio);
}

/** A disc for each district, with an area in proportion to its count. Trips are shown as a pie, and members as a shade. */
function drawDistricts(pen, { scale, left, top, ratio }, { cells, side, isPie }) {
  const most = cells.reduce((most, value, index) => (index % 4 === 2 ? Math.max(most, value) : most), 1);
  pen.textAlign = "center";
  for (let row = 0; row < cells.length; row += 4) {
    const [x, y, residents, members] = cells.subarray(row, row + 4);
    const [across, down, share] = [x * scale + left, top - y * scale, members / residents];
    const radius = Math.max(0.5 * side * scale * Math.sqrt(residents / most), 3 * ratio);
    const slice = (ink, part) => {
      pen.fillStyle = ink;
      pen.beginPath();
      pen.moveTo(across, down);
      pen.arc(across, down, radius, -Math.PI / 2, (2 * part - 0.5) * Math.PI);
      pen.fill();
    };
    slice(isPie ? SERVED_INKS[1] : shade(share), 1);
    if (isPie) slice(SERVED_INKS[0], share);
    pen.fillStyle = share > 0.55 ? INK.ground : INK.white;
    if (!isPie && radius > 15 * ratio) pen.fillText(`${Math.round(100 * share)}%`, across, down + 4 * ratio);
  }
  pen.textAlign = "left";
}

function drawScale(pen, { scale, ratio }, map) {
  const [x, y] = [14 * ratio, pen.canvas.height - 10 * ratio];
  pen.fillStyle = INK.grey;
  if (map.sketched) pen.fillText("A sketch: some places have no coordinates", x, y);
  if (map.sketched || !map.scale) return;
  const length = roundDown((110 * ratio * map.scale) / scale);
  const width = (length * scale) / map.scale;
  pen.fillRect(x, y - 4 * ratio, width, 2 * ratio);
  pen.fillText(`${Number(length.toPrecision(1))} ${map.unit}`, x + width + 6 * ratio, y);
}
