// Drawing thousands of glyphs. Writing their pixels into one image is many times quicker than a call for each.

const FAINTEST = 70; // of 255: fainter pixels are left out, since these overwrite and do not blend
const stamps = new WeakMap();

/** A sprite's visible pixels: the column, row and colour of each. */
function stamp(image) {
  const { data } = image.getContext("2d").getImageData(0, 0, image.side, image.side);
  const pixels = [];
  new Int32Array(data.buffer).forEach((colour, at) => {
    if (data[4 * at + 3] >= FAINTEST) pixels.push(at % image.side, Math.floor(at / image.side), colour);
  });
  return stamps.set(image, Int32Array.from(pixels)).get(image);
}

/** Stands in for a canvas's pen, for `drawImage` alone and at whole pixels. */
export class CrowdPen {
  begin({ width, height }) {
    if (this.width !== width || this.height !== height) {
      Object.assign(this, { width, height, picture: new ImageData(width, height) });
      this.pixels = new Int32Array(this.picture.data.buffer);
    }
    this.pixels.fill(0);
    return this;
  }

  drawImage(image, x, y) {
    const { width, height, pixels } = this;
    const left = Math.round(x) | 0;
    const top = Math.round(y) | 0;
    const marks = stamps.get(image) ?? stamp(image);
    for (let at = 0; at < marks.length; at += 3) {
      const column = left + marks[at];
      const row = top + marks[at + 1];
      if (column >= 0 && column < width && row >= 0 && row < height) pixels[row * width + column] = marks[at + 2];
    }
  }
}
