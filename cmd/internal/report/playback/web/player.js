// Ties the controls to the recording and the painter. Names reach the page only as text.

/**
 * @template {HTMLElement} T
 * @param {string} name @param {new () => T} kind
 */
function control(name, kind) {
  const element = document.getElementById("map-" + name);
  if (element instanceof kind) return element;
  throw new Error("the map has no " + name);
}

const runChoice = control("run", HTMLSelectElement), classChoice = control("class", HTMLSelectElement);
const speedChoice = control("speed", HTMLSelectElement), playButton = control("play", HTMLButtonElement);
const nameField = control("vehicle", HTMLInputElement), slider = control("time", HTMLInputElement);
const painter = new Painter(control("canvas", HTMLCanvasElement));

/** Frames further apart than this, in s, are not joined: vehicles would cut corners. */
const longestInterpolation = 2;

class Player {
  /** @param {Recording} recording */
  constructor(recording) {
    this.recording = recording;
    this.time = recording.samples.times[0];
    this.low = 0;
    this.playing = false;
    this.lastTick = 0;
    this.pending = false;
    /** @type {Picture | undefined} */
    this.picture = undefined;
    /** What a link came to show. @type {{recording: Recording, frame: number, vehicle: string, text: string} | undefined} */
    this.caption = undefined;
  }

  /** Changes the recording, and keeps the time where the new one has it. @param {Recording} recording */
  show(recording) {
    const { times, rates, roadside } = recording.samples, kept = classChoice.value;
    this.recording = recording;
    this.time = times[this.time > times[times.length - 1] ? 0 : recording.frameAt(this.time)];
    slider.max = String(times.length - 1);
    classChoice.replaceChildren(new Option("all", "-1"), ...rates.flatMap((rate, m) => (rate > 0 ? [new Option(recording.className(m), String(m), false, String(m) === kept)] : [])));
    control("roadside", HTMLElement).hidden = roadside === 0;
    control("strings", HTMLElement).hidden = !recording.samples.strings;
    control("coverage", HTMLElement).hidden = !recording.samples.channel;
    this.recolour();
  }

  recolour() {
    this.low = this.recording.lowest(Number(classChoice.value));
    control("low", HTMLElement).textContent = (this.low > 0 ? "≤ " : "") + this.low;
    this.draw();
  }

  /** @param {number} frame */
  seek(frame) {
    const { times } = this.recording.samples;
    this.time = times[Math.min(Math.max(frame, 0), times.length - 1)];
    this.play(false);
  }

  /** @param {boolean} playing */
  play(playing) {
    const { times } = this.recording.samples, frame = this.recording.frameAt(this.time);
    this.time = times[playing && frame === times.length - 1 ? 0 : frame];
    this.playing = playing;
    this.lastTick = performance.now();
    playButton.textContent = playing ? "Pause" : "Play";
    this.draw();
  }

  /** Draws before the screen is next refreshed, however often it is asked. */
  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const now = performance.now(), { times } = this.recording.samples;
      if (this.playing) this.time += (Math.min(now - this.lastTick, 500) / 1000) * Number(speedChoice.value);
      this.lastTick = now;
      if (this.playing && this.time >= times[times.length - 1]) this.play(false);
      else this.draw();
    });
  }

  draw() {
    const { recording } = this, frame = recording.frameAt(this.time), vehicles = this.moved(frame);
    const chosen = vehicles.findIndex((vehicle) => vehicle.name === nameField.value), ac = Number(classChoice.value);
    const colours = vehicles.map((vehicle) => rampColour((recording.delivery(vehicle.pdr, ac) - this.low) / (1 - this.low)));
    const before = this.picture, same = before?.samples === recording.samples && before.frame === frame && before.chosen === chosen;
    const { channel } = recording.samples, sender = vehicles[chosen];
    const coverage = channel && sender?.neighbours >= 0 ? new Coverage(channel, painter.walls, sender) : undefined;
    this.picture = { samples: recording.samples, frame, vehicles, colours, chosen, coverage, hearing: same ? before.hearing : recording.hearing(frame, chosen) };
    painter.paint(this.picture);
    slider.value = String(frame);
    const clock = recording.samples.times[frame].toFixed(Math.round(recording.samples.spacing * 1000) % 100 === 0 ? 1 : 3) + " s";
    slider.ariaValueText = control("clock", HTMLOutputElement).value = clock;
    const { caption } = this, applies = caption?.recording === recording && caption.frame === frame && caption.vehicle === nameField.value;
    control("caption", HTMLElement).textContent = applies ? caption.text : "";
    if (!same || chosen < 0) describe(this.picture, recording);
    if (this.playing) this.redraw();
  }

  /** A frame's vehicles, moved on towards the next frame. @param {number} frame */
  moved(frame) {
    const { times } = this.recording.samples, vehicles = this.recording.vehicles(frame), span = times[frame + 1] - times[frame];
    if (!this.playing || !(span <= longestInterpolation)) return vehicles;
    const share = (this.time - times[frame]) / span, next = new Map(this.recording.vehicles(frame + 1).map((vehicle) => [vehicle.name, vehicle]));
    return vehicles.map((from) => {
      const to = next.get(from.name) ?? from;
      return { ...from, x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
    });
  }

  /** Picks the vehicle nearest to a pixel, if a finger there would touch it. @param {number} x @param {number} y */
  tap(x, y) {
    let nearest = 24;
    nameField.value = "";
    for (const vehicle of this.picture?.vehicles ?? []) {
      const [vx, vy] = painter.toScreen(vehicle), distance = Math.hypot(vx - x, vy - y);
      if (distance < nearest) [nearest, nameField.value] = [distance, vehicle.name];
    }
    this.draw();
  }

  /** @param {number} by 1 for the next vehicle by name, −1 for the one before. */
  pickNext(by) {
    const vehicles = this.picture?.vehicles ?? [], at = Math.max((this.picture?.chosen ?? -1) + by, -1);
    nameField.value = vehicles.at(at % vehicles.length)?.name ?? "";
    this.find();
  }

  /** Goes to a time and a place at which the named vehicle can be seen. */
  find() {
    const { samples, starts } = this.recording, sample = samples.who.indexOf(samples.names.indexOf(nameField.value));
    this.draw();
    if (this.picture?.chosen === -1 && sample >= 0) this.seek(starts.findLastIndex(([start]) => start <= sample));
    this.bringIntoView();
  }

  /** Pans to the picked vehicle, if it is off the map. */
  bringIntoView() {
    const vehicle = this.picture?.vehicles[this.picture.chosen];
    if (!vehicle) return;
    const [x, y] = painter.toScreen(vehicle), { clientWidth, clientHeight } = painter.canvas;
    if (x < 0 || y < 0 || x > clientWidth || y > clientHeight) painter.pan(clientWidth / 2 - x, clientHeight / 2 - y);
    this.redraw();
  }
}

/** Writes what is known of the chosen vehicle below the map. @param {Picture} picture @param {Recording} recording */
function describe({ samples, vehicles, chosen, hearing, coverage }, recording) {
  const facts = control("facts", HTMLElement), vehicle = vehicles[chosen];
  control("lists", HTMLElement).hidden = !(vehicle?.neighbours >= 0);
  const chanceAt = (/** @type {Vehicle} */ place) => (coverage ? `chance of reception: ${(100 * coverage.chance(place)).toFixed(0)}%` : "");
  /** @type {[string, Set<number>][]} */
  const lists = [["neighbours", hearing.neighbours], ["hidden", hearing.hidden]];
  for (const [name, set] of lists) {
    const items = [...set].sort((a, b) => a - b).map((k) => Object.assign(document.createElement("li"), { textContent: vehicles[k].name, title: chanceAt(vehicles[k]) }));
    control(name, HTMLElement).replaceChildren(...items);
  }
  if (!vehicle) {
    facts.textContent = `Vehicles on the map: ${vehicles.length}. ` + (nameField.value ? `${nameField.value} is not among them now.` : "None is picked.");
    return;
  }
  const parts = [""], unseen = vehicle.neighbours - hearing.neighbours.size;
  if (vehicle.speed >= 0) parts.push(vehicle.speed.toFixed(1) + " m/s");
  if (vehicle.gap >= 0) parts.push(samples.roughGaps ? `gap: ${vehicle.gap.toFixed(1)} m in a straight line` : `gap: ${vehicle.gap.toFixed(2)} m`);
  if (vehicle.neighbours >= 0) {
    parts.push(`neighbours: ${hearing.neighbours.size}` + (unseen > 0 ? `, and ${unseen} not shown` : ""), `hidden: ${hearing.hidden.size}`);
    const ratios = vehicle.pdr.flatMap((pdr, m) => (samples.rates[m] > 0 && pdr >= 0 ? [`${recording.className(m)}\u00a0${pdr.toFixed(3)}`] : []));
    parts.push(ratios.length > 0 ? `${samples.pdrName}: ${ratios.join(", ")}` : samples.noPDR);
  } else {
    parts.push("no radio");
  }
  facts.replaceChildren(Object.assign(document.createElement("b"), { textContent: vehicle.name }), parts.join(" · "));
}

let shownBackground = -1;

/** Unpacks the chosen run, and its background if that is another. */
async function loadRecording() {
  const index = runChoice.selectedIndex, { background, credit } = runChoice.options[index].dataset;
  const recording = new Recording(/** @type {Samples} */ (await unpack("samples", index)));
  const ground = /** @type {Background} */ (await unpack("background", Number(background)));
  if (index !== runChoice.selectedIndex) return loadRecording(); // chosen anew meanwhile
  if (Number(background) !== shownBackground || ground.lanes.length === 0) {
    shownBackground = Number(background);
    painter.setBackground(ground);
    painter.fit(recording.bounds());
  }
  control("credit", HTMLElement).textContent = credit ?? "";
  return recording;
}

/** @param {Player} player */
function connect(player) {
  const viewing = (/** @type {() => void} */ change) => () => {
    change();
    player.redraw();
  };
  const step = (/** @type {number} */ by) => () => player.seek(player.recording.frameAt(player.time) + by);
  const zoomIn = viewing(() => painter.zoom(1.5)), zoomOut = viewing(() => painter.zoom(1 / 1.5)), toggle = () => player.play(!player.playing);
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    " ": toggle, "+": zoomIn, "=": zoomIn, "-": zoomOut, ",": step(-1), ".": step(1), Home: step(-Infinity), End: step(Infinity),
    ArrowLeft: viewing(() => painter.pan(60, 0)), ArrowRight: viewing(() => painter.pan(-60, 0)),
    ArrowUp: viewing(() => painter.pan(0, 60)), ArrowDown: viewing(() => painter.pan(0, -60)),
    n: () => player.pickNext(1), p: () => player.pickNext(-1), Escape: () => player.tap(Infinity, Infinity),
  };
  painter.canvas.addEventListener("keydown", (event) => {
    const action = keys[event.key] ?? keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  watchGestures(painter, () => player.redraw(), (x, y) => player.tap(x, y));
  new ResizeObserver(() => player.redraw()).observe(painter.canvas);
  playButton.addEventListener("click", toggle);
  control("in", HTMLElement).addEventListener("click", zoomIn);
  control("out", HTMLElement).addEventListener("click", zoomOut);
  control("fit", HTMLElement).addEventListener("click", viewing(() => painter.fit(player.recording.bounds())));
  slider.addEventListener("input", () => player.seek(Number(slider.value)));
  classChoice.addEventListener("change", () => player.recolour());
  runChoice.addEventListener("change", async () => player.show(await loadRecording()));
  nameField.addEventListener("input", () => player.draw());
  nameField.addEventListener("change", () => player.find());
  nameField.addEventListener("focus", () => {
    control("vehicles", HTMLElement).replaceChildren(...(player.picture?.vehicles ?? []).map((vehicle) => new Option(vehicle.name)));
  });
}

/** The radio nearest to the map's focus, so that a channel's coverage shows from the start. @param {Vehicle[]} vehicles */
function central(vehicles) {
  return vehicles.filter((vehicle) => vehicle.neighbours >= 0).sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y))[0]?.name ?? "";
}

async function start() {
  const recording = await loadRecording(), player = new Player(recording), { times, counts, spacing, watched, opens, names } = recording.samples;
  // Unless the run names a time, it opens at the first with the most vehicles, since a city starts empty.
  player.time = times[opens === null ? counts.indexOf(Math.max(...counts)) : recording.frameFor("", opens)];
  speedChoice.value = String([1, 2, 5, 20].find((speed) => speed >= 4 * spacing) ?? (times.length > 1 ? 100 : 1));
  nameField.value = names.includes(watched) ? watched : "";
  if (!nameField.value && recording.samples.channel) nameField.value = central(recording.vehicles(recording.frameAt(player.time)));
  control("ramp", HTMLElement).style.background = `linear-gradient(90deg, ${ramp.map((colour) => `rgb(${colour.join()})`).join()})`;
  control("chance", HTMLElement).style.background = `linear-gradient(90deg, #fafaf7, rgb(${coverageColour.slice(0, 3).join()}, ${coverageColour[3] / 255}))`;
  connect(player);
  connectMoments(player);
  player.show(recording);
  if (opens !== null) player.bringIntoView();
}

start().catch((error) => {
  control("facts", HTMLElement).textContent = "This browser cannot show the map: " + error;
  console.error(error);
});
