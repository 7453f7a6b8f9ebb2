// Background tiles, if the server was given an address for them. They lie under maps of real places.

const TILE = 256;
const DEEPEST = 18;
const MOST_IN_VIEW = 150;
const MOST_KEPT = 600;

const row = (lat, count) => ((1 - Math.asinh(Math.tan((Math.max(Math.min(lat, 85), -85) * Math.PI) / 180)) / Math.PI) / 2) * count;
const latitude = (y, count) => (Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / count))) * 180) / Math.PI;

export class Tiles {
  constructor(address, credit) {
    Object.assign(this, { address, credit, images: new Map(), arrived: 0 });
  }

  /** A tile that its server does not share with scripts is shown, but cannot be saved in a picture. */
  image(z, x, y) {
    const address = this.address.replace("{z}", z).replace("{x}", x).replace("{y}", y);
    if (!this.images.has(address)) {
      if (this.images.size > MOST_KEPT) this.images.clear();
      const image = Object.assign(new Image(), { crossOrigin: "anonymous", referrerPolicy: "origin", onload: () => this.arrived++ });
      image.onerror = () => Object.assign(image, { onerror: null, crossOrigin: null, src: address });
      this.images.set(address, Object.assign(image, { src: address }));
    }
    return this.images.get(address);
  }

  draw(pen, { scale, left, top, ratio }, { lon, lat, squeeze }, isForPicture) {
    const perDegree = scale * squeeze;
    const z = Math.max(Math.min(Math.round(Math.log2((360 * perDegree) / (TILE * ratio))), DEEPEST), 0);
    const count = 2 ** z;
    const [west, east] = [0, pen.canvas.width].map((x) => Math.floor(((lon + (x - left) / perDegree + 180) / 360) * count));
    const [north, south] = [0, pen.canvas.height].map((y) => Math.floor(row(lat + (top - y) / scale, count)));
    if ((east - west + 1) * (south - north + 1) > MOST_IN_VIEW) return;
    const across = (x) => Math.round(((x / count) * 360 - 180 - lon) * perDegree + left);
    const down = (y) => Math.round(top - (latitude(y, count) - lat) * scale);
    pen.globalAlpha = 0.3; // dim, so that the traffic stands out
    for (let x = west; x <= east; x++) {
      for (let y = north; y <= south; y++) {
        const image = this.image(z, ((x % count) + count) % count, y);
        if (!image.complete || !image.naturalWidth || (isForPicture && !image.crossOrigin)) continue;
        pen.drawImage(image, across(x), down(y), across(x + 1) - across(x), down(y + 1) - down(y));
      }
    }
    pen.globalAlpha = 1;
  }
}
