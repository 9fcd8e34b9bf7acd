// Least squares with priors, for a few dozen equations.

import { sum } from "./angles.js";

/** @import {Equation} from "./equations.js" */
/** @typedef {Record<string, number>} ByName A value, a slope or a standard error for each unknown. */
/** @typedef {ReturnType<typeof solve>} Fit */

export const UNKNOWN_SIGMA = 1e5; // the prior of what nothing is known of

const [MOST_STEPS, SETTLED] = [30, 1e-3];

/**
 * Solves the normal equations, with the readings' standard errors `scale` times those stated.
 * The unknowns that are `held` stay as stated, and their priors only add to a total.
 * @param {Equation[]} equations
 * @param {ByName} priors Of every unknown.
 * @param {string[]} held
 */
export function solve(equations, priors, scale = 1, held = []) {
  const names = Object.keys(priors).filter((name) => !held.includes(name));
  const rowOf = (/** @type {ByName} */ slopes) => names.map((name) => slopes[name] ?? 0);
  const rows = equations.map(({ slopes }) => rowOf(slopes));
  const weights = equations.map(({ sigma }) => (sigma * scale) ** -2);
  /** AᵀP times a column. */
  const sideOf = (/** @type {number[]} */ column) =>
    names.map((_, i) => rows.reduce((total, row, k) => total + row[i] * weights[k] * column[k], 0));
  const normal = names.map((name, i) => {
    const line = sideOf(rows.map((row) => row[i]));
    line[i] += priors[name] ** -2;
    return line;
  });
  const [covariance, logDeterminant] = inverse(normal);
  const solved = (/** @type {number[]} */ side) => covariance.map((line) => dot(line, side));
  const values = solved(sideOf(equations.map(({ miss }) => miss)));
  const residuals = equations.map(({ miss }, k) => miss - dot(rows[k], values));
  const ofPriors = names.map((name, i) => (values[i] / priors[name]) ** 2);
  const ofReadings = sum(residuals.map((residual, k) => residual ** 2 * weights[k]));
  const redundancies = names.map((name, i) => 1 - covariance[i][i] / priors[name] ** 2);
  const squares = ofReadings + sum(ofPriors);
  return {
    scale,
    value: Object.fromEntries(names.map((name, i) => [name, values[i]])),
    /** The weighted sum of the squared residuals, and the readings' and the priors' parts. */
    squares,
    ofReadings,
    ofPriors,
    /** The redundancy number of each prior. What they lack is absorbed from the readings. */
    redundancies,
    freedom: Math.max(equations.length - sum(redundancies), 0),
    /** −2 ln of the restricted likelihood. */
    deviance: squares + 2 * equations.length * Math.log(scale) + logDeterminant,
    /** @type {(a: ByName, b: ByName) => number} Of two weighted sums of the unknowns. */
    covariance: (a, b) => dot(rowOf(a), solved(rowOf(b))),
    /** @type {(factors: ByName) => number} The standard error of such a sum, with all priors. */
    total(factors) {
      const response = solved(rowOf(factors));
      const shares = held.map((name) => {
        const side = sideOf(equations.map(({ slopes }) => slopes[name] ?? 0));
        return ((factors[name] ?? 0) - dot(response, side)) * priors[name];
      });
      return Math.sqrt(dot(rowOf(factors), response) + dot(shares, shares));
    },
  };
}

/**
 * The fit at the likeliest scale, if the stated errors count as `steadying` more observations.
 * @type {(equations: Equation[], priors: ByName, steadying: number, held?: string[]) => Fit}
 */
export function atItsScatter(equations, priors, steadying, held = []) {
  let fit = solve(equations, priors, 1, held);
  for (let step = 0; step < MOST_STEPS; step++) {
    const variance = (fit.ofReadings * fit.scale ** 2 + steadying) / (fit.freedom + steadying);
    const scale = Math.sqrt(variance);
    if (!(scale > SETTLED && Math.abs(scale / fit.scale - 1) > SETTLED)) break;
    fit = solve(equations, priors, scale, held);
  }
  return fit;
}

/**
 * What is left of an equation, in arcseconds on the sky.
 * @type {(equation: Equation, values: ByName) => number}
 */
export const leftOf = ({ miss, slopes }, values) =>
  miss - sum(Object.entries(slopes).map(([name, slope]) => slope * (values[name] ?? 0)));

/** @type {(a: number[], b: number[]) => number} */
export const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);

/**
 * By Gauss and Jordan, in place, with the log of the determinant. A normal matrix needs no pivoting.
 * @type {(matrix: number[][]) => [number[][], number]}
 */
export function inverse(matrix) {
  let logDeterminant = 0;
  for (const [k, line] of matrix.entries()) {
    const pivot = line[k];
    logDeterminant += Math.log(pivot);
    line[k] = 1;
    for (const j of line.keys()) line[j] /= pivot;
    for (const other of matrix.filter((row) => row !== line)) {
      const factor = other[k];
      other[k] = 0;
      for (const j of line.keys()) other[j] -= factor * line[j];
    }
  }
  return [matrix, logDeterminant];
}
