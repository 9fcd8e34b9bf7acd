// A small least-squares adjustment with priors: the model of `reduce`, linearised once.

import { SIDEREAL_RATE } from "./almanac.js";
import { ARCSEC, cos, sin, sum, wrap180 } from "./angles.js";
import { drift } from "./sky.js";

/** @import {Pointing} from "./types.js" */

/**
 * Observed less computed, in arcseconds on the sky, and its slope for each unknown.
 * @typedef {{pointing: Pointing, miss: number, slopes: Record<string, number>, sigma: number}} Equation
 */

export const UNKNOWN_SIGMA = 1e5; // the prior of what nothing is known of

/**
 * The equation of each circle that was read, about a first orientation and azimuth of the mark.
 * @type {(pointing: Pointing, latitude: number, orientation: number, mark: number) => (Equation | null)[]}
 */
export function circleEquations(pointing, latitude, orientation, mark) {
  const { aim, direction, zenith, sign, setup } = pointing;
  const [a, z] = aim ? [aim.azimuth, aim.zenith] : [mark, 90];
  const path = aim ? drift(latitude, aim) : [0, 0];
  const [north, east] = [
    [sin(a) * cos(z), -cos(a)],
    [-cos(a) * cos(z), -sin(a)],
  ];
  const common = [0, 1].map((k) => ({
    latitude: north[k],
    longitude: path[k] / cos(latitude),
    clock: (path[k] * SIDEREAL_RATE) / ARCSEC,
    personal: -(path[k] * SIDEREAL_RATE) / ARCSEC,
    tiltNorth: north[k],
    tiltEast: east[k],
  }));
  const axes = {
    [`orientation ${setup}`]: -sin(z),
    collimation: -sign,
    trunnion: -sign * cos(z),
    mark: +!aim,
  };
  const air = { index: sign, refraction: -(aim?.refraction ?? 0) / ARCSEC / 100 };
  const across =
    direction === null ? null : (wrap180(direction + orientation - a) * sin(z)) / ARCSEC;
  const down = zenith === null || !aim ? null : (zenith - z) / ARCSEC;
  return [across, down].map((miss, k) =>
    miss === null
      ? null
      : { pointing, miss, slopes: { ...common[k], ...(k ? air : axes) }, sigma: 1 },
  );
}

/**
 * One pointing's equations, made independent: its error of timing lies along its path alone.
 * @type {(circles: (Equation | null)[], angleSigma: number, timeSigma: number) => Equation[]}
 */
export function independent([across, down], angleSigma, timeSigma) {
  /** @type {(equation: Equation) => Equation} */
  const weighed = (equation) => ({
    ...equation,
    sigma: Math.hypot(angleSigma, equation.slopes.clock * timeSigma),
  });
  if (!(across && down))
    return [across, down].flatMap((equation) => (equation ? [weighed(equation)] : []));
  const heading = Math.atan2(down.slopes.clock, across.slopes.clock);
  return [heading, heading + Math.PI / 2].map((angle) => {
    /** @type {(x?: number, y?: number) => number} */
    const mix = (x = 0, y = 0) => x * Math.cos(angle) + y * Math.sin(angle);
    const names = Object.keys({ ...across.slopes, ...down.slopes });
    const slopes = Object.fromEntries(
      names.map((name) => [name, mix(across.slopes[name], down.slopes[name])]),
    );
    return weighed({ ...across, miss: mix(across.miss, down.miss), slopes });
  });
}

/**
 * Solves the normal equations, with the readings' standard errors `scale` times those stated.
 * @param {Equation[]} equations
 * @param {Record<string, number>} priors
 */
export function solve(equations, priors, scale = 1) {
  const names = [...new Set(equations.flatMap(({ slopes }) => Object.keys(slopes)))];
  const rows = equations.map(({ slopes, sigma }) =>
    names.map((name) => (slopes[name] ?? 0) / sigma / scale),
  );
  const misses = equations.map(({ miss, sigma }) => miss / sigma / scale);
  const covariance = inverse(
    names.map((name, i) =>
      names.map(
        (_, j) =>
          sum(rows.map((row) => row[i] * row[j])) +
          (i === j ? (priors[name] ?? UNKNOWN_SIGMA) ** -2 : 0),
      ),
    ),
  );
  const right = names.map((_, i) =>
    dot(
      rows.map((row) => row[i]),
      misses,
    ),
  );
  const values = covariance.map((line) => dot(line, right));
  const residuals = rows.map((row, k) => misses[k] - dot(row, values));
  const redundancies = rows.map((row) =>
    Math.max(
      0,
      1 -
        dot(
          row,
          covariance.map((line) => dot(line, row)),
        ),
    ),
  );
  return {
    value: Object.fromEntries(names.map((name, i) => [name, values[i]])),
    sigma: Object.fromEntries(names.map((name, i) => [name, Math.sqrt(covariance[i][i])])),
    /** The covariance of each unknown with the mark's azimuth. */
    withMark: Object.fromEntries(
      names.map((name, i) => [name, covariance[i][names.indexOf("mark")]]),
    ),
    squares: dot(residuals, residuals),
    freedom: sum(redundancies),
    /** Baarda's w², by which the squares would fall if that equation went. */
    tests: residuals.map((residual, k) =>
      redundancies[k] > 1e-3 ? residual ** 2 / redundancies[k] : 0,
    ),
  };
}

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);

/**
 * By Gauss and Jordan, in place. A normal matrix needs no pivoting.
 * @param {number[][]} matrix
 */
function inverse(matrix) {
  for (const [k, line] of matrix.entries()) {
    const pivot = line[k];
    line[k] = 1;
    for (const j of line.keys()) line[j] /= pivot;
    for (const other of matrix.filter((row) => row !== line)) {
      const factor = other[k];
      other[k] = 0;
      for (const j of line.keys()) other[j] -= factor * line[j];
    }
  }
  return matrix;
}
