// One city on two canvases: the backdrop, drawn when the camera moves, and the traffic, drawn for every frame.
import { drawBackdrop } from "./backdrop.js";
import { CrowdPen } from "./crowd.js";
import { h } from "./dom.js";
import { Flights } from "./flights.js";
import { AGENT, DRIVER, END, FROM_X, FROM_Y, GLYPH, HEADINGS, HUB, INK, PIECE, RIDERS } from "./glyphs.js";
import { START, TO_X, TO_Y, VEHICLE, sprite, unmarked } from "./glyphs.js";
import { drawOutside } from "./outside.js";

const CENTRE = -2;
const MARGIN = 26;
const CROWD = 500; // agents in view
const MOST_WITH_ROUTES = 1500;
const HEAD_START = 7; // pixels by which a click favours the scheme's own over the many outside it

/** Where the maps look. Both sides of a comparison share one. */
export class Camera {
  constructor() {
    this.fit();
  }

  fit() {
    Object.assign(this, { x: 0, y: 0, zoom: 1 });
  }

  /** Zoom, keeping still the point that is this far from the middle. */
  zoomBy(factor, east = 0, north = 0) {
    const zoom = Math.min(Math.max(this.zoom * factor, 0.4), 400);
    const kept = 1 - this.zoom / zoom;
    Object.assign(this, { zoom, x: this.x + east * kept, y: this.y + north * kept });
  }
}

export class CityMap {
  constructor(camera, onPick) {
    Object.assign(this, { camera, onPick, flights: new Flights(), positions: new Float32Array(0), crowd: 0 });
    this.under = h("canvas");
    const label = "The city. Arrow keys pan, plus and minus zoom, and Enter inspects the agent nearest the middle.";
    this.over = h("canvas.traffic", { tabindex: 0, role: "application", "aria-label": label });
    this.node = h("div.map", {}, this.under, this.over);
    this.crowdPen = new CrowdPen();
    this.shown = [];
    this.listen();
    this.watcher = new ResizeObserver(([{ contentRect }]) => (this.box = contentRect));
    this.watcher.observe(this.node);
  }

  load(map) {
    Object.assign(this, { map, crowd: 0, backdropKey: null, shown: [] });
    this.flights.flying = [];
  }

  /** `focus` is the inspected agent's inspection; `districts` replace the traffic. */
  draw({ pieces, outside } = {}, time, now, focus, districts) {
    if (!this.box?.width || !this.box.height || !this.map) return;
    const view = this.look(districts);
    const scene = [pieces, time, focus, this.backdropKey, this.flights.flying.length && now];
    if (this.scene?.every((part, index) => part === scene[index])) return;
    this.scene = scene;
    const pen = this.over.getContext("2d");
    pen.clearRect(0, 0, this.over.width, this.over.height);
    this.shown.length = 0;
    if (districts || !pieces) return;
    const settled = this.map.streets.length ? 1 : 0.4; // in an open plane, most people live in part of it
    const room = (settled * this.box.width * this.box.height) / Math.max(this.crowd, 1);
    const size = (room > 900 && this.box.width > 600 ? 8.5 : room > 350 ? 6.5 : room > 130 ? 5 : 3.5) * Math.max(this.camera.zoom, 1) ** 0.35;
    const radius = (Math.round(Math.min(size, 13) * 2) / 2) * view.ratio;
    const isCrowd = this.inView > CROWD;
    this.drawAgents(isCrowd ? this.crowdPen.begin(this.over) : pen, view, pieces, time, radius);
    if (isCrowd) pen.putImageData(this.crowdPen.picture, 0, 0);
    // The centre lies under those who wait at it, unless a crowd would bury it.
    const centre = [this.map.centre[0] * view.scale + view.left, view.top - this.map.centre[1] * view.scale];
    const hub = sprite(HUB, 0, 0, 12 * view.ratio);
    pen.globalCompositeOperation = isCrowd ? "source-over" : "destination-over";
    pen.drawImage(hub, centre[0] - hub.width / 2, centre[1] - hub.height / 2);
    pen.globalCompositeOperation = "destination-over";
    if (this.crowd < MOST_WITH_ROUTES * this.camera.zoom) this.drawRoutes(pen, view, pieces, time);
    this.inScheme = this.shown.length;
    this.outside = drawOutside(pen, view, outside, time, this.camera.zoom, (agent, x, y) => this.place(agent, x, y));
    pen.globalCompositeOperation = "source-over";
    const locate = (agent) => (agent === CENTRE ? centre : this.position(agent));
    this.flights.draw(pen, now, locate, view.ratio);
    this.centre = centre;
    if (focus) this.drawFocus(pen, view, focus, locate(focus.carrier ?? focus.agent));
  }

  look(districts) {
    const { camera, map } = this;
    const ratio = Math.min(window.devicePixelRatio, 2);
    const [width, height] = [Math.round(this.box.width * ratio), Math.round(this.box.height * ratio)];
    const extent = map.size.map((side) => side + (districts?.side ?? 0) / 2);
    const room = (side) => Math.max(side - 2 * MARGIN * ratio, 1);
    const scale = camera.zoom * Math.min(room(width) / extent[0], room(height) / extent[1]);
    this.view = { scale, ratio, left: width / 2 - camera.x * scale, top: height / 2 + camera.y * scale };
    const key = `${width} ${height} ${camera.x} ${camera.y} ${scale} ${map.tiles?.arrived}`;
    if (key !== this.backdropKey || districts !== this.districts) {
      for (const canvas of [this.under, this.over]) Object.assign(canvas, { width, height });
      drawBackdrop(this.under.getContext("2d"), this.view, map, districts);
      Object.assign(this, { backdropKey: key, districts, scene: null });
    }
    return this.view;
  }

  /** The way ahead of each shared car, to its next stop. */
  drawRoutes(pen, { scale, left, top, ratio }, pieces, time) {
    const ways = [new Path2D(), new Path2D(), new Path2D()];
    let [agent, riders, count] = [-1, 0, 0];
    for (let row = 0; row < pieces.length; row += PIECE) {
      if (unmarked(pieces[row + GLYPH]) < DRIVER || pieces[row + END] <= time) continue;
      const start = pieces[row + START];
      if (start <= time) [agent, riders] = [pieces[row + AGENT], pieces[row + RIDERS]];
      else if (pieces[row + AGENT] !== agent || pieces[row + RIDERS] !== riders) continue;
      const [x, y, toX, toY] = [pieces[row + FROM_X], pieces[row + FROM_Y], pieces[row + TO_X], pieces[row + TO_Y]];
      if (x === toX && y === toY) continue;
      count += start <= time;
      const share = Math.max(time - start, 0) / (pieces[row + END] - start);
      const way = ways[riders ? 2 : unmarked(pieces[row + GLYPH]) === VEHICLE ? 1 : 0];
      way.moveTo((x + share * (toX - x)) * scale + left, top - (y + share * (toY - y)) * scale);
      way.lineTo(toX * scale + left, top - toY * scale);
    }
    const isBusy = count > 200 * this.camera.zoom;
    Object.assign(pen, { lineWidth: isBusy ? 1 : 2 * ratio, globalAlpha: count > 50 * this.camera.zoom ? 0.24 : 0.38 });
    [INK.blue, INK.green, INK.orange].forEach((ink, index) => {
      pen.strokeStyle = ink;
      pen.stroke(ways[index]);
    });
    pen.globalAlpha = 1;
  }

  drawAgents(pen, { scale, left, top }, pieces, time, radius) {
    const { width, height } = this.over;
    const spread = (this.map.zones.length ? 2.2 : 1.1) * radius;
    let [moving, inView] = [0, 0];
    for (let row = 0; row < pieces.length; row += PIECE) {
      const start = pieces[row + START];
      if (start > time || pieces[row + END] <= time) continue;
      const agent = pieces[row + AGENT];
      const east = pieces[row + TO_X] - pieces[row + FROM_X];
      const north = pieces[row + TO_Y] - pieces[row + FROM_Y];
      const share = (time - start) / (pieces[row + END] - start);
      let x = (pieces[row + FROM_X] + share * east) * scale + left;
      let y = top - (pieces[row + FROM_Y] + share * north) * scale;
      let heading = 0;
      if (east || north) {
        heading = Math.round((Math.atan2(-north, east) / (2 * Math.PI) + 1) * HEADINGS) % HEADINGS;
        moving++;
      } else {
        // Those who stand at one spot are fanned out around it, by the golden angle.
        const reach = (unmarked(pieces[row + GLYPH]) < DRIVER ? spread : spread / 2) * Math.sqrt(0.3 + 0.7 * ((agent * 0.7549) % 1));
        x += reach * Math.cos(agent * 2.39996);
        y += reach * Math.sin(agent * 2.39996);
      }
      this.place(agent, x, y);
      if (x < -20 || y < -20 || x > width + 20 || y > height + 20) continue;
      const image = sprite(pieces[row + GLYPH], pieces[row + RIDERS], heading, radius);
      pen.drawImage(image, x - image.side / 2, y - image.side / 2);
      inView++;
    }
    this.crowd = Math.max(this.crowd, this.shown.length);
    Object.assign(this, { moving, inView });
  }

  drawFocus(pen, { scale, left, top, ratio }, { name, ends }, position) {
    Object.assign(pen, { strokeStyle: INK.white, lineWidth: 1.5 * ratio, font: `bold ${12 * ratio}px sans-serif` });
    const tag = (text, x, y) => {
      pen.fillStyle = INK.white;
      pen.fillRect(x, y - 13 * ratio, pen.measureText(text).width + 8 * ratio, 18 * ratio);
      pen.fillStyle = INK.ground;
      pen.fillText(text, x + 4 * ratio, y);
    };
    if (ends) {
      const [from, to] = ends.map(([x, y]) => [x * scale + left, top - y * scale]);
      pen.setLineDash([4 * ratio, 5 * ratio]);
      pen.stroke(new Path2D(`M${from}L${to}`));
      pen.setLineDash([]);
      for (const [x, y] of [from, to]) pen.strokeRect(x - 3 * ratio, y - 3 * ratio, 6 * ratio, 6 * ratio);
      tag("destination", to[0] + 7 * ratio, to[1] + 20 * ratio);
      if (!position) tag(name, from[0] + 7 * ratio, from[1] - 10 * ratio);
    }
    if (!position) return;
    pen.lineWidth = 2.5 * ratio;
    pen.beginPath();
    pen.arc(...position, 16 * ratio, 0, 2 * Math.PI);
    pen.stroke();
    tag(name, position[0] + 15 * ratio, position[1] - 15 * ratio);
  }

  place(agent, x, y) {
    if (3 * agent >= this.positions.length) {
      const wider = new Float32Array(6 * agent + 3);
      wider.set(this.positions);
      this.positions = wider;
    }
    this.positions[3 * agent] = x;
    this.positions[3 * agent + 1] = y;
    this.positions[3 * agent + 2] = this.shown.push(agent) - 1;
  }

  position(agent) {
    const [x, y, index] = this.positions.subarray(3 * agent, 3 * agent + 3);
    return agent != null && this.shown[index] === agent ? [x, y] : null;
  }

  /** The agent nearest to a point of the element, within so many pixels. */
  nearest(x, y, within) {
    let [best, least] = [null, within * this.view.ratio];
    for (const agent of this.districts || !this.centre ? [] : [...this.shown, CENTRE]) {
      const [across, down] = agent === CENTRE ? this.centre : this.position(agent);
      const isOutside = agent !== CENTRE && this.positions[3 * agent + 2] >= this.inScheme;
      const distance = Math.hypot(across - x * this.view.ratio, down - y * this.view.ratio) + isOutside * HEAD_START * this.view.ratio;
      if (distance <= least) [best, least] = [agent, distance];
    }
    return best;
  }

  listen() {
    const { over, camera } = this;
    const perPixel = () => this.view.ratio / this.view.scale;
    const pan = (right, down) => Object.assign(camera, { x: camera.x + right * perPixel(), y: camera.y - down * perPixel() });
    const on = (type, listener) => over.addEventListener(type, (event) => this.view && listener(event), { passive: false });
    let drag = null;
    on("pointerdown", (event) => {
      over.setPointerCapture(event.pointerId);
      drag = { x: event.clientX, y: event.clientY, moved: 0 };
    });
    on("pointermove", (event) => {
      if (!drag) return (over.style.cursor = this.nearest(event.offsetX, event.offsetY, 18) == null ? "" : "pointer");
      const [right, down] = [drag.x - event.clientX, drag.y - event.clientY];
      drag = { x: event.clientX, y: event.clientY, moved: drag.moved + Math.hypot(right, down) };
      if (drag.moved >= 5) pan(right, down);
    });
    on("pointerup", (event) => {
      if (drag?.moved < 5) this.onPick(this.nearest(event.offsetX, event.offsetY, 18));
      drag = null;
    });
    on("pointercancel", () => (drag = null));
    on("wheel", (event) => {
      event.preventDefault();
      const [east, north] = [event.offsetX - this.box.width / 2, this.box.height / 2 - event.offsetY];
      camera.zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), east * perPixel(), north * perPixel());
    });
    const keys = {
      ArrowLeft: () => pan(-60, 0),
      ArrowRight: () => pan(60, 0),
      ArrowUp: () => pan(0, -60),
      ArrowDown: () => pan(0, 60),
      Enter: () => this.onPick(this.nearest(this.box.width / 2, this.box.height / 2, Infinity)),
    };
    on("keydown", (event) => {
      if (!(event.key in keys)) return;
      event.preventDefault();
      keys[event.key]();
    });
  }
}
