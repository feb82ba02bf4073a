// Works out where a vehicle's frames are received, from the tables of coverage.go.

/**
 * @typedef {object} ChannelTables
 * @property {number} stepsPerDecade
 * @property {number} stepsPerDB
 * @property {number[]} inSight
 * @property {number[][]} outOfSight
 * @property {number} wallLoss
 * @property {number} depthLoss
 * @property {number[][]} chance
 *
 * @typedef {object} Wall In m. Its building is on its left.
 * @property {[number, number]} from
 * @property {[number, number]} to
 * @property {number} street The direction of its building's longest wall, in rad.
 *
 * @typedef {{distance: number, enters: boolean, street: number}} WallHit
 */

/** A tenth of a degree apart, two rays are under a metre apart at 500 m. */
const rayCount = 3600;

/** Outlines that reach less than this many metres into each other are neighbours, with a wall each. */
const sharedWall = 0.1;

/** @param {number[][][]} buildings As in Background. @returns {Wall[]} */
function wallsOf(buildings) {
  return buildings.flatMap((rings) => {
    const walls = rings.flatMap((ring, k) => {
      const sides = pointsOf(ring).map((from, at, points) => ({ from, to: points[(at + 1) % points.length] }));
      const anticlockwise = sides.reduce((area, { from, to }) => area + from[0] * to[1] - to[0] * from[1], 0) > 0;
      return sides.map(({ from, to }) => ({ ...(anticlockwise === (k === 0) ? { from, to } : { from: to, to: from }), outer: k === 0 }));
    });
    const length = (/** @type {(typeof walls)[number]} */ { from, to, outer }) => (outer ? Math.hypot(to[0] - from[0], to[1] - from[1]) : 0);
    const longest = walls.reduce((a, b) => (length(b) > length(a) ? b : a));
    const street = Math.atan2(longest.to[1] - longest.from[1], longest.to[0] - longest.from[0]);
    return walls.map(({ from, to }) => ({ from, to, street }));
  });
}

/** Interpolates a table at a fractional index. @param {number} index @param {number} length @param {(k: number) => number} at */
function interpolate(index, length, at) {
  const within = Math.min(Math.max(index, 0), length - 1), low = Math.min(Math.floor(within), length - 2);
  return at(low) + (within - low) * (at(low + 1) - at(low));
}

/** The chance that one sender's frame is received at each place, while nobody else sends. */
class Coverage {
  /** @param {ChannelTables} tables @param {Wall[]} walls @param {{x: number, y: number}} sender */
  constructor(tables, walls, { x, y }) {
    this.tables = tables;
    this.x = x;
    this.y = y;
    /** The walls on each ray from the sender, the nearest first. @type {WallHit[][]} */
    this.rays = Array.from({ length: rayCount }, () => []);
    for (const { from, to, street } of walls) {
      const ax = from[0] - x, ay = from[1] - y, bx = to[0] - x, by = to[1] - y, cross = ax * by - ay * bx;
      if (cross === 0) continue;
      const [first, last] = (cross > 0 ? [Math.atan2(ay, ax), Math.atan2(by, bx)] : [Math.atan2(by, bx), Math.atan2(ay, ax)]).map((angle) => Math.ceil((angle * rayCount) / (2 * Math.PI) - 0.5));
      for (let ray = first, end = last < first ? last + rayCount : last; ray < end; ray++) {
        const angle = ((ray + 0.5) * 2 * Math.PI) / rayCount;
        this.rays[(ray + rayCount) % rayCount].push({ distance: cross / (Math.cos(angle) * (by - ay) - Math.sin(angle) * (bx - ax)), enters: cross < 0, street });
      }
    }
    const order = (/** @type {WallHit} */ hit) => hit.distance + (hit.enters ? sharedWall : 0);
    for (const hits of this.rays) hits.sort((a, b) => order(a) - order(b));
    /** How many buildings the sender is in: a ray leaves so many more than it enters. */
    this.indoors = this.rays[0].reduce((count, hit) => count + (hit.enters ? -1 : 1), 0);
  }

  /** @param {{x: number, y: number}} place */
  chance({ x, y }) {
    const { inSight, outOfSight, chance, stepsPerDecade, stepsPerDB } = this.tables;
    const distance = Math.hypot(x - this.x, y - this.y), angle = Math.atan2(y - this.y, x - this.x);
    const hits = this.rays[(Math.floor((angle * rayCount) / (2 * Math.PI)) + rayCount) % rayCount];
    const step = (/** @type {number} */ metres) => Math.log10(Math.abs(metres)) * stepsPerDecade;
    const blocked = hits.length > 0 && (hits[0].distance < distance || this.indoors > 0);
    let power = interpolate(step(distance), inSight.length, (k) => inSight[k]);
    if (blocked && outOfSight.length === 0) {
      power -= this.lossInBuildings(hits, distance);
    } else if (blocked) {
      const along = step(distance * Math.cos(angle - hits[0].street)), across = step(distance * Math.sin(angle - hits[0].street));
      power = interpolate(along, inSight.length, (k) => interpolate(across, inSight.length, (l) => outOfSight[k][l]));
    }
    const table = chance[blocked ? 1 : 0];
    return interpolate(power * stepsPerDB + (table.length - 1) / 2, table.length, (k) => table[k]);
  }

  /** In dB. Ground under several outlines counts once. @param {WallHit[]} hits @param {number} distance */
  lossInBuildings(hits, distance) {
    const { wallLoss, depthLoss } = this.tables;
    let loss = 0, indoors = this.indoors, passed = 0;
    for (const hit of hits) {
      if (hit.distance >= distance) break;
      const beyond = indoors + (hit.enters ? 1 : -1);
      if (indoors === 0 || beyond === 0) loss += wallLoss;
      if (indoors > 0) loss += depthLoss * (hit.distance - passed);
      [indoors, passed] = [beyond, hit.distance];
    }
    return indoors > 0 ? loss + depthLoss * (distance - passed) : loss;
  }
}
