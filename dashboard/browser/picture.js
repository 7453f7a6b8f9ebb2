// The maps as a PNG file, under their title and over their legend.
import { drawBackdrop } from "./backdrop.js";
import { h } from "./dom.js";
import { INK } from "./glyphs.js";

const HEAD = 54;
const LINE = 24;
const GAP = 14;

/** `panes` has a map and a caption for each side; `legend` is the element that is shown under them. */
export function picture(title, panes, legend) {
  const { ratio } = panes[0].map.view;
  const [side, tall] = [panes[0].map.under.width / ratio, panes[0].map.under.height / ratio];
  const canvas = h("canvas");
  const pen = canvas.getContext("2d");
  const entries = laidOut(pen, legend, side * panes.length);
  Object.assign(canvas, { width: side * panes.length * ratio, height: (HEAD + tall + (entries.at(-1).line + 1) * LINE + 10) * ratio });
  pen.scale(ratio, ratio);
  pen.fillStyle = INK.ground;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  panes.forEach(({ map, caption }, index) => {
    const under = Object.assign(h("canvas"), { width: map.under.width, height: map.under.height });
    drawBackdrop(under.getContext("2d"), map.view, { ...map.map, title: null }, map.districts, true);
    for (const layer of [under, map.over]) pen.drawImage(layer, index * side, HEAD, side, tall);
    Object.assign(pen, { fillStyle: INK.white, font: "13px sans-serif" });
    pen.fillText(caption, index * side + GAP, 44, side - 2 * GAP);
  });
  pen.font = "bold 15px sans-serif";
  pen.fillText(title, GAP, 24, side * panes.length - 2 * GAP);
  for (const { x, line, text, face, font } of entries) {
    const y = HEAD + tall + line * LINE + 4;
    if (face) pen.drawImage(face, x, y, (21 * face.width) / face.height, 21);
    Object.assign(pen, { fillStyle: INK.white, font });
    pen.fillText(text, x + (face ? (21 * face.width) / face.height + 3 : 0), y + 15);
  }
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function laidOut(pen, legend, width) {
  let [x, line] = [GAP, 0];
  const shown = [...legend.querySelectorAll("b, span")].filter((entry) => entry.offsetParent && !entry.querySelector("i"));
  return shown.map((entry) => {
    const [text, face] = [entry.textContent, entry.querySelector("canvas")];
    const font = (pen.font = `${entry.matches("b") ? "bold " : ""}12px sans-serif`);
    const length = pen.measureText(text).width + (face ? (21 * face.width) / face.height + 3 : 0) + GAP;
    if (x + length > width && x > GAP) [x, line] = [GAP, line + 1];
    return { x: (x += length) - length, line, text, face, font };
  });
}
