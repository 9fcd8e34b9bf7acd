// Interpolation in the tables that Python worked out. An instant is seconds of UT1 from J2000.

/** @import {Air, Almanac, Series, Target} from "./types.js" */

export const SIDEREAL_RATE = 360.98564736629 / 86400; // degrees a second

const J2000_MS = Date.UTC(2000, 0, 1, 12);

/**
 * Lagrange's cubic through the four rows about a place in a table.
 * @param {number} place Counted in rows.
 * @param {number} count
 * @param {(row: number) => number[]} rowAt
 */
export function cubic(place, count, rowAt) {
  const k = Math.min(Math.max(Math.floor(place), 1), count - 3);
  const t = place - k;
  const weights = [
    (-t * (t - 1) * (t - 2)) / 6,
    ((t + 1) * (t - 1) * (t - 2)) / 2,
    (-(t + 1) * t * (t - 2)) / 2,
    ((t + 1) * t * (t - 1)) / 6,
  ];
  const rows = weights.map((_, n) => rowAt(k - 1 + n));
  return rows[0].map((_, column) =>
    rows.reduce((total, row, n) => total + weights[n] * row[column], 0),
  );
}

/** @type {(series: Series, x: number) => number[]} */
function interpolate({ start, step, unit, base, rows }, x) {
  return cubic((x - start) / step, rows.length, (k) => rows[k]).map((v, k) => base[k] + v * unit);
}

/** @type {(almanac: Almanac, ms: number) => boolean} */
export const covers = (almanac, ms) => ms >= almanac.fromMs && ms < almanac.toMs;

/** @type {(almanac: Almanac, name?: string) => Target | undefined} */
export const targetNamed = (almanac, name) =>
  almanac.targets.find((target) => target.name === name);

/**
 * The instant of a moment of UTC. A leap second is a step in the table, which is not smoothed.
 * @param {Almanac} almanac
 * @param {number} ms
 */
export function instantOf(almanac, ms) {
  if (!covers(almanac, ms)) throw new RangeError("outside the almanac");
  const { start, step, unit, base, rows } = almanac.ut1;
  const utc = (ms - J2000_MS) / 1000;
  const days = (utc - start) / step;
  const [today, tomorrow] = [0, 1].map((n) => base[0] + unit * rows[Math.floor(days) + n][0]);
  const change = tomorrow - today;
  return utc + today + (days % 1) * (change - Math.round(change));
}

/**
 * Greenwich apparent sidereal time and the pole's coordinates, all in degrees.
 * @param {Almanac} almanac
 * @param {number} instant
 */
export function earthAt(almanac, instant) {
  const [rest, x, y] = interpolate(almanac.earth, instant);
  return { sidereal: rest + (instant - almanac.earth.start) * SIDEREAL_RATE, x, y };
}

/**
 * A function that turns a vector from the axes of J2000 to those of the date.
 * @type {(almanac: Almanac, instant: number) => (vector: number[]) => number[]}
 */
export function toDate(almanac, instant) {
  const m = interpolate(almanac.frame, instant);
  return ([x, y, z]) => [0, 3, 6].map((k) => m[k] * x + m[k + 1] * y + m[k + 2] * z);
}

/**
 * The geocentric apparent place, on the true equator and equinox of the date.
 * @type {(almanac: Almanac, target: Target, instant: number) => number[]}
 */
export function apparentPlace(almanac, target, instant) {
  const vector = interpolate(target.place, instant);
  return target.radiusAu ? vector : toDate(almanac, instant)(vector);
}

/**
 * A and B of R = A tan z + B tan³ z, in arcseconds.
 * @type {(almanac: Almanac, air: Air) => number[]}
 */
export function refractionConstants({ refraction: { start, step, byPressure } }, air) {
  const atPressure = (/** @type {number} */ k) => interpolate(byPressure[k], air.temperature);
  return cubic((air.pressure - start) / step, byPressure.length, atPressure);
}
