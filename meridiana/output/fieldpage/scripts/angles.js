// Trigonometry in degrees.

export const ARCSEC = 1 / 3600;
export const RADIAN = 180 / Math.PI;

export const sin = (/** @type {number} */ degrees) => Math.sin(degrees / RADIAN);
export const cos = (/** @type {number} */ degrees) => Math.cos(degrees / RADIAN);
export const tan = (/** @type {number} */ degrees) => Math.tan(degrees / RADIAN);
export const wrap360 = (/** @type {number} */ degrees) => ((degrees % 360) + 360) % 360;
export const wrap180 = (/** @type {number} */ degrees) => wrap360(degrees + 180) - 180;
export const sum = (/** @type {number[]} */ values) => values.reduce((a, b) => a + b, 0);
export const mean = (/** @type {number[]} */ values) => sum(values) / values.length;

/** @type {(y: number, x: number) => number} */
export const atan2 = (y, x) => Math.atan2(y, x) * RADIAN;

/**
 * The angle that lies nearest to all the others; of two, the later.
 * @param {number[]} angles
 */
export function medianAngle(angles) {
  const apart = angles.map((a) => sum(angles.map((b) => Math.abs(wrap180(a - b)))));
  const least = Math.min(...apart) + 1e-9;
  return angles[apart.map((distance) => distance <= least).lastIndexOf(true)];
}

/**
 * The standard deviation of a sample.
 * @param {number[]} values
 */
export function deviation(values) {
  const middle = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
}
