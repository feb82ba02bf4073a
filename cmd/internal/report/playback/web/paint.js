// Draws the map.

/**
 * @typedef {object} Picture All that one picture shows.
 * @property {Samples} samples
 * @property {number} frame
 * @property {Vehicle[]} vehicles
 * @property {string[]} colours One for each vehicle.
 * @property {number} chosen An index into vehicles, or −1.
 * @property {Hearing} hearing
 * @property {Coverage | undefined} coverage Of the chosen vehicle.
 */

/** Viridis, which is safe for colour-blind readers and in grey. */
const ramp = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
/** @type {Record<string, string>} */
const lightColours = { r: "#d02f00", y: "#f0b400", g: "#00b386", o: "#8b939d" };
const ink = "#1b2430", neighbourColour = "#0072b2", hiddenColour = "#d55e00";
/** Red, green, blue and opacity where every frame is received. */
const coverageColour = [20, 140, 230, 110];

/** @param {number} share From 0 to 1; NaN is grey. */
function rampColour(share) {
  if (Number.isNaN(share)) return "#8b939d";
  const at = Math.min(Math.max(share, 0), 1) * (ramp.length - 1), low = Math.min(Math.floor(at), ramp.length - 2);
  return `rgb(${ramp[low].map((value, k) => Math.round(value + (at - low) * (ramp[low + 1][k] - value))).join()})`;
}

/** @param {Path2D} path @param {number[]} line */
function trace(path, line) {
  pointsOf(line).forEach(([x, y], k) => (k > 0 ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

class Painter {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    /** The centre in m, and pixels for each m. */
    this.view = { x: 0, y: 0, scale: 1 };
    /** The x in m that the view has followed a platoon to. */
    this.followed = 0;
    /** By width. @type {Map<number, Path2D>} */
    this.lanes = new Map();
    /** @type {Path2D[]} */
    this.junctions = [];
    /** @type {Path2D[]} */
    this.buildings = [];
    /** @type {Wall[]} */
    this.walls = [];
    /** The coverage is drawn here, one pixel for each cell. */
    this.cells = document.createElement("canvas");
    /** @type {{x: number, y: number, angle: number, width: number}[]} */
    this.lights = [];
  }

  /** @param {Background} background */
  setBackground({ lanes, widths, junctions, buildings, litLanes }) {
    this.lanes.clear();
    lanes.forEach((line, k) => this.lanes.set(widths[k], trace(this.lanes.get(widths[k]) ?? new Path2D(), line)));
    this.junctions = junctions.map((line) => trace(new Path2D(), line));
    this.buildings = buildings.map((rings) => rings.reduce(trace, new Path2D()));
    this.walls = wallsOf(buildings);
    this.lights = litLanes.map((lane) => {
      const [[x0, y0], [x, y]] = pointsOf(lanes[lane]).slice(-2);
      return { x, y, angle: Math.atan2(y - y0, x - x0), width: widths[lane] };
    });
  }

  /** @param {number[]} bounds Left, bottom, right and top. */
  fit([left, bottom, right, top]) {
    const scale = Math.min(this.canvas.clientWidth / (right - left), this.canvas.clientHeight / (top - bottom));
    this.view = { x: (left + right) / 2, y: (bottom + top) / 2, scale: scale || 1 };
    this.followed = 0;
  }

  /** @param {{x: number, y: number}} place @returns {[number, number]} */
  toScreen({ x, y }) {
    const { view, canvas } = this;
    return [canvas.clientWidth / 2 + (x - view.x) * view.scale, canvas.clientHeight / 2 - (y - view.y) * view.scale];
  }

  /** @param {number} dx @param {number} dy In pixels. */
  pan(dx, dy) {
    this.view.x -= dx / this.view.scale;
    this.view.y += dy / this.view.scale;
  }

  /** Zooms about a pixel. @param {number} factor */
  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const dx = this.canvas.clientWidth / 2 - x, dy = this.canvas.clientHeight / 2 - y;
    this.pan(dx, dy);
    this.view.scale = Math.min(Math.max(this.view.scale * factor, 1e-4), 60);
    this.pan(-dx, -dy);
  }

  /** @param {Picture} picture */
  paint(picture) {
    const { canvas, pen, view } = this, ratio = devicePixelRatio;
    if (canvas.clientWidth === 0) return;
    followPlatoon(this, picture);
    canvas.width = Math.round(canvas.clientWidth * ratio); // which also resets the pen
    canvas.height = Math.round(canvas.clientHeight * ratio);
    pen.fillStyle = "#fafaf7";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(ratio, ratio);
    const inMetres = () => {
      pen.save();
      pen.translate(...this.toScreen({ x: 0, y: 0 }));
      pen.scale(view.scale, -view.scale);
    };
    inMetres();
    this.paintRoads();
    pen.restore();
    if (picture.coverage) this.paintCoverage(picture.coverage);
    inMetres();
    pen.fillStyle = picture.coverage ? "#d2c3a9e0" : "#e6dccde0"; // a road under a building still shows
    for (const building of this.buildings) pen.fill(building, "evenodd");
    this.paintLights(picture.samples.lights[picture.frame]);
    if (picture.samples.area > 0) this.paintCircle({ x: 0, y: 0 }, picture.samples.area, "#566170", "#0000");
    const chosen = picture.vehicles[picture.chosen];
    if (chosen?.neighbours >= 0 && picture.samples.range > 0) this.paintCircle(chosen, picture.samples.range, neighbourColour, "#0072b20d");
    pen.restore();
    paintStrings(this, picture);
    this.paintVehicles(picture);
    paintCrashes(this, picture);
    this.paintScale();
  }

  paintRoads() {
    const { pen, view } = this;
    pen.fillStyle = pen.strokeStyle = "#d0d4da";
    pen.lineJoin = "round";
    for (const junction of this.junctions) pen.fill(junction);
    for (const [width, path] of this.lanes) {
      pen.lineWidth = Math.max(width - (view.scale > 2 ? 0.25 : 0), 1 / view.scale); // close up, a gap parts the lanes
      pen.stroke(path);
    }
  }

  /** Tints each place by the chance that a frame is received there. @param {Coverage} coverage */
  paintCoverage(coverage) {
    const { canvas, cells, view } = this, side = 2;
    const columns = (cells.width = Math.ceil(canvas.clientWidth / side)), rows = (cells.height = Math.ceil(canvas.clientHeight / side));
    const image = new ImageData(columns, rows), [left, top] = this.toScreen({ x: 0, y: 0 });
    for (let row = 0, at = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, at += 4) {
        const chance = coverage.chance({ x: ((column + 0.5) * side - left) / view.scale, y: (top - (row + 0.5) * side) / view.scale });
        image.data.set(coverageColour, at);
        image.data[at + 3] *= chance;
      }
    }
    cells.getContext("2d")?.putImageData(image, 0, 0);
    this.pen.drawImage(cells, 0, 0, columns * side, rows * side);
  }

  /** Red is a thick bar and green a thin one. @param {string} aspects */
  paintLights(aspects) {
    const { pen, view } = this;
    this.lights.forEach(({ x, y, angle, width }, k) => {
      const depth = Math.max(1.2, 2.5 / view.scale) * (aspects[k] === "r" ? 1.5 : 0.9), across = Math.max(width, 2 / view.scale);
      pen.save();
      pen.translate(x, y);
      pen.rotate(angle);
      pen.fillStyle = lightColours[aspects[k]];
      pen.fillRect(depth, -across / 2, depth, across);
      pen.restore();
    });
  }

  /** @param {{x: number, y: number}} centre @param {number} radius @param {string} stroke @param {string} fill */
  paintCircle({ x, y }, radius, stroke, fill) {
    const { pen, view } = this;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: 1 / view.scale });
    pen.setLineDash([5 / view.scale, 4 / view.scale]);
    pen.fill();
    pen.stroke();
  }

  /** The radius of a vehicle's dot, in pixels. @param {Vehicle[]} vehicles */
  dotSize(vehicles) {
    return Math.min(Math.max(1.4 * this.view.scale, vehicles.length > 300 ? 2.6 : 3.4), 11);
  }

  /** @param {Picture} picture */
  paintVehicles({ vehicles, colours, chosen, hearing, coverage }) {
    const { pen } = this, size = this.dotSize(vehicles);
    const places = vehicles.map((vehicle) => this.toScreen(vehicle));
    pen.beginPath();
    for (const k of coverage ? [] : hearing.neighbours) { // lines would hide the coverage
      pen.moveTo(...places[chosen]);
      pen.lineTo(...places[k]);
    }
    Object.assign(pen, { strokeStyle: "#0072b238", lineWidth: 0.8 });
    pen.stroke();
    for (const k of hearing.neighbours) this.paintMark(places[k], size + 1.8, 0, "", neighbourColour, 1.3);
    for (const k of hearing.hidden) this.paintMark(places[k], size * 1.4 + 2.4, 4, "", hiddenColour, 1.5);
    vehicles.forEach((vehicle, k) => {
      if (vehicle.roadside) this.paintMark(places[k], size * 1.9, 4, colours[k], ink, 2, Math.PI / 4);
      else this.paintMark(places[k], size, 0, vehicle.neighbours >= 0 ? colours[k] : "#fff", "#1b2430a0", 0.7);
    });
    if (chosen < 0) return;
    this.paintMark(places[chosen], size + 3, 0, "", ink, 3);
    const [x, y] = places[chosen];
    Object.assign(pen, { font: "600 13px system-ui, sans-serif", fillStyle: ink, strokeStyle: "#fff", lineWidth: 4, lineJoin: "round", textAlign: "right" });
    // The name stays whole for as long as its vehicle is on the map.
    const { name } = vehicles[chosen], end = Math.max(x - size - 4, pen.measureText(name).width + 4 + Math.min(x, 0));
    pen.strokeText(name, end, y - size - 10);
    pen.fillText(name, end, y - size - 10);
  }

  /**
   * @param {[number, number]} at @param {number} radius @param {number} corners 0 for a circle.
   * @param {string} fill Empty for none. @param {string} stroke @param {number} width
   */
  paintMark([x, y], radius, corners, fill, stroke, width, turn = 0) {
    const { pen } = this;
    pen.beginPath();
    if (corners === 0) pen.arc(x, y, radius, 0, 2 * Math.PI);
    for (let k = 0; k < corners; k++) {
      const angle = turn + (2 * Math.PI * k) / corners;
      pen.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
    }
    pen.closePath();
    Object.assign(pen, { fillStyle: fill || "#0000", strokeStyle: stroke, lineWidth: width });
    pen.fill();
    pen.stroke();
  }

  paintScale() {
    const { pen, view } = this, y = this.canvas.clientHeight - 12;
    const power = 10 ** Math.floor(Math.log10(110 / view.scale));
    const metres = power * ([5, 2].find((factor) => factor * power * view.scale <= 110) ?? 1);
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: ink, textAlign: "left" });
    pen.fillRect(12, y, metres * view.scale, 2);
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 12, y - 5);
  }
}
