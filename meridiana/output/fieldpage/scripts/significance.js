// The limits of the tests, as sphere/significance.py has them.

/** @import {Limits} from "./types.js" */

const [STEPS, FROM, TO] = [5000, 35, -15]; // of the sum over ln F, in its standard deviations

/** @type {Map<string, number>} */
const fLimits = new Map();

/**
 * The ratio of two variances that chance exceeds with the risk `alpha`: Fisher's F.
 * @type {(freedom: number, scatterFreedom: number, alpha: number) => number}
 */
export function fLimit(freedom, scatterFreedom, alpha) {
  const key = `${freedom} ${scatterFreedom} ${alpha}`;
  if (!fLimits.has(key)) {
    const spread = Math.sqrt(2 / freedom + 2 / scatterFreedom);
    const step = ((TO - FROM) * spread) / STEPS;
    const logs = Array.from({ length: STEPS + 1 }, (_, k) => {
      const logF = FROM * spread + k * step;
      const widened = Math.log1p((Math.exp(logF) * freedom) / scatterFreedom);
      return (freedom * logF - (freedom + scatterFreedom) * widened) / 2;
    });
    let [peak, total] = [Math.max(...logs), 0];
    const beyond = logs.map((log) => (total += Math.exp(log - peak)));
    const k = beyond.findIndex((share) => share > alpha * total);
    const part = (alpha * total - beyond[k - 1]) / (beyond[k] - beyond[k - 1]);
    fLimits.set(key, Math.exp(FROM * spread + (k - 0.5 + part) * step));
  }
  return Number(fLimits.get(key));
}

/** @type {(limits: Limits, freedom: number, alpha?: number) => number} */
export const chiSquareLimit = (limits, freedom, alpha = limits.alpha) =>
  freedom * fLimit(freedom, limits.known, alpha);

/**
 * The risk for each of so many tests of one job.
 * @type {(limits: Limits, places: number) => number}
 */
export const alphaAmong = (limits, places) => limits.alpha / Math.max(1, places / limits.fewPlaces);
