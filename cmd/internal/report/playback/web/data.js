// Unpacks what recording.go and background.go wrote.

/**
 * @typedef {object} Samples
 * @property {string} watched
 * @property {number | null} opens
 * @property {string} pdrName
 * @property {string} noPDR
 * @property {boolean} roughGaps
 * @property {number[]} rates
 * @property {boolean} [sidelink]
 * @property {number} range
 * @property {number} area
 * @property {number} extent
 * @property {number} roadside
 * @property {number} spacing
 * @property {string[]} names
 * @property {number[]} times
 * @property {number[]} counts
 * @property {string[]} lights
 * @property {number[]} who
 * @property {number[][]} columns
 * @property {number[]} links
 * @property {{time: number, x: number, y: number}[] | null} crashes
 * @property {(number[] | null)[] | null} strings For each frame, pairs of a controlled car and the one that it follows.
 * @property {boolean} follows
 * @property {ChannelTables | null} channel Null on a disk.
 *
 * @typedef {object} Background
 * @property {number[][]} lanes
 * @property {number[]} widths
 * @property {number[][]} junctions
 * @property {number[][][]} buildings
 * @property {number[]} litLanes
 *
 * @typedef {object} Vehicle In m and m/s; NaN is undefined.
 * @property {string} name
 * @property {number} x
 * @property {number} y
 * @property {number} speed
 * @property {number} neighbours As the run counted them; NaN without a radio.
 * @property {number} gap To the car in front.
 * @property {number[]} pdr
 * @property {boolean} roadside
 *
 * @typedef {{neighbours: Set<number>, hidden: Set<number>}} Hearing Indexes into a frame.
 */

/**
 * @param {string} kind The class of the script elements.
 * @param {number} index
 * @returns {Promise<unknown>}
 */
async function unpack(kind, index) {
  const text = atob(JSON.parse(document.querySelectorAll("script." + kind)[index].textContent ?? ""));
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

class Recording {
  /** @param {Samples} samples Its differences are summed in place. */
  constructor(samples) {
    this.samples = samples;
    /** Where each frame starts among the samples, and among the links. @type {[number, number][]} */
    this.starts = [];
    const before = new Int32Array(samples.names.length).fill(-1);
    let sample = 0, link = 0;
    for (const count of samples.counts) {
      this.starts.push([sample, link]);
      for (let k = 0; k < count; k++, sample++) {
        const who = samples.who[sample] += k > 0 ? samples.who[sample - 1] : 0;
        if (before[who] >= 0) for (const column of samples.columns) column[sample] += column[before[who]];
        before[who] = sample;
        link += 1 + 2 * samples.links[link];
      }
    }
  }

  /** @param {number} frame @returns {Vehicle[]} */
  vehicles(frame) {
    const { names, who, counts, roadside, columns: [x, y, speed, neighbours, gap, ...pdr] } = this.samples;
    const defined = (/** @type {number} */ value) => (value === -1 ? NaN : value);
    return Array.from({ length: counts[frame] }, (_, k) => {
      const at = this.starts[frame][0] + k, name = names[who[at]];
      return {
        name, x: x[at] / 100, y: y[at] / 100, speed: defined(speed[at]) / 10, neighbours: defined(neighbours[at]), gap: defined(gap[at]) / 100,
        pdr: pdr.map((column) => defined(column[at]) / 1000), roadside: Number(/^RSU\.(\d+)$/.exec(name)?.[1]) <= roadside,
      };
    });
  }

  /** Calls visit once for each pair that hears each other. @param {number} frame @param {(a: number, b: number) => void} visit */
  eachLink(frame, visit) {
    const { links, counts } = this.samples;
    for (let a = 0, at = this.starts[frame][1]; a < counts[frame]; a++) {
      for (let runs = links[at++], b = 0; runs > 0; runs--) {
        b += links[at++];
        for (const end = b + links[at++]; b < end; b++) visit(a, b);
      }
    }
  }

  /** Hidden vehicles are heard by a neighbour and not by the sender. @param {number} frame @param {number} sender @returns {Hearing} */
  hearing(frame, sender) {
    /** @type {Hearing} */
    const { neighbours, hidden } = { neighbours: new Set(), hidden: new Set() };
    this.eachLink(frame, (a, b) => {
      if (a === sender || b === sender) neighbours.add(a + b - sender);
    });
    this.eachLink(frame, (a, b) => {
      if (a !== sender && b !== sender && neighbours.has(a) !== neighbours.has(b)) hidden.add(neighbours.has(a) ? b : a);
    });
    return { neighbours, hidden };
  }

  /** The last frame at or before a time. @param {number} time */
  frameAt(time) {
    return Math.max(0, this.samples.times.findLastIndex((t) => t <= time + 1e-6));
  }

  /**
   * The first frame from a time on that has the vehicle, or else the last that has it.
   * Any frame will do for a vehicle that is in none.
   * @param {string} name @param {number} time
   */
  frameFor(name, time) {
    const { names, who, counts, times } = this.samples, wanted = names.indexOf(name);
    const frames = [...times.keys()].filter((frame) => {
      const [start] = this.starts[frame];
      return wanted < 0 || who.slice(start, start + counts[frame]).includes(wanted);
    });
    return frames.find((frame) => times[frame] >= time - 1e-6) ?? frames[frames.length - 1];
  }

  /** What the run's radio calls a class. @param {number} ac */
  className(ac) {
    return (this.samples.sidelink ? "class\u00a0" : "AC") + ac;
  }

  /** The PDR of one class, or for −1 of all, weighed by their rates. @param {number[]} pdr @param {number} ac */
  delivery(pdr, ac) {
    if (ac >= 0) return pdr[ac];
    let sum = 0, weight = 0;
    this.samples.rates.forEach((rate, m) => {
      if (pdr[m] >= 0) [sum, weight] = [sum + rate * pdr[m], weight + rate];
    });
    return sum / weight;
  }

  /** A round PDR below which few vehicles fall, for the dark end of the colours. @param {number} ac */
  lowest(ac) {
    const columns = this.samples.columns.slice(-4), values = [];
    for (let at = 0, count = this.samples.who.length; at < count; at += 1 + 2 * Math.floor(count / 20000)) {
      const value = this.delivery(columns.map((column) => column[at] / 1000), ac);
      if (value >= 0) values.push(value);
    }
    const low = values.sort((a, b) => a - b)[Math.floor(values.length / 25)] ?? 0;
    return Math.min(0.95, Math.floor(low * 20) / 20);
  }

  /** What to show at first, as left, bottom, right and top in m. */
  bounds() {
    const { extent, columns: [x, y] } = this.samples;
    if (extent > 0) return [-extent, -extent * 0.8, extent, extent * 0.8];
    const least = (/** @type {number[]} */ values) => values.reduce((a, b) => Math.min(a, b)) / 100 - 30;
    const most = (/** @type {number[]} */ values) => values.reduce((a, b) => Math.max(a, b)) / 100 + 30;
    return [least(x), least(y), most(x), most(y)];
  }
}

/** @param {number[]} line Differences in dm. @returns {[number, number][]} Points in m. */
function pointsOf(line) {
  /** @type {[number, number][]} */
  const points = [];
  for (let k = 0, x = 0, y = 0; k < line.length; k += 2) points.push([(x += line[k]) / 10, (y += line[k + 1]) / 10]);
  return points;
}
