// Which systematic effects the azimuth estimates, and which only add to its total, as in `reduce`.

import { solve, UNKNOWN_SIGMA } from "./adjustment.js";
import { sum } from "./angles.js";

/** @import {Equation} from "./adjustment.js" */
/** @typedef {Record<string, number>} Sigmas */

const HELD_SIGMA = 1e-3; // a prior so tight that its unknown stays as stated
const EFFECTS = [
  ["refraction"],
  ["trunnion"],
  ["collimation"],
  ["index"],
  ["tiltNorth", "tiltEast"],
  ["personal"],
  ["clock"],
  ["latitude", "longitude"],
];

/**
 * The unknowns, and the total standard error of the mark's azimuth.
 * @param {Equation[]} equations
 * @param {Sigmas} priors
 * @param {number} scale Of the readings' errors.
 * @param {number} worthIt What estimating an effect must bring the total down to.
 */
export function chosenFit(equations, priors, scale, worthIt) {
  const sky = equations.filter(({ pointing }) => pointing.aim);
  const vertical = sky.filter(({ slopes }) => "index" in slopes);
  const [atSky, atMark] = [sky, equations.filter(({ pointing }) => !pointing.aim)].map(inBothFaces);
  const shown = [
    ...(inBothFaces(vertical) ? ["index"] : []),
    ...(atSky || atMark ? ["collimation"] : []),
    ...(atSky && atMark ? ["trunnion"] : []),
  ];
  const oneTarget = new Set(sky.map(({ pointing }) => pointing.entry.target)).size === 1;
  const freed = Object.fromEntries(shown.map((name) => [name, UNKNOWN_SIGMA / 100]));
  const sigmas = oneTarget ? { ...priors, ...freed } : priors;
  const candidates = EFFECTS.filter(([name]) => !shown.includes(name)).map((names) =>
    names.filter((name) => sigmas[name] < UNKNOWN_SIGMA / 100),
  );
  const fitted = (/** @type {string[]} */ held) => holding(equations, sigmas, scale, held);
  const [best, simplest] = [fitted([]), fitted(candidates.flat())];
  if ((oneTarget && !vertical.length) || worthIt * simplest.total < best.total) return simplest;
  /** @type {string[]} */
  let held = [];
  for (const names of candidates) {
    if (worthIt * fitted([...held, ...names]).total < best.total) held = [...held, ...names];
  }
  return fitted(held);
}

/** @type {(equations: Equation[]) => boolean} */
const inBothFaces = (equations) => new Set(equations.map(({ pointing }) => pointing.sign)).size > 1;

/** @type {(equations: Equation[], priors: Sigmas, scale: number, held: string[]) => {value: Sigmas, total: number}} */
function holding(equations, priors, scale, held) {
  const tight = Object.fromEntries(held.map((name) => [name, HELD_SIGMA]));
  const { value, withMark } = solve(equations, { ...priors, ...tight }, scale);
  const shares = held.map((name) => ((withMark[name] ?? 0) / HELD_SIGMA ** 2) * priors[name]);
  return { value, total: Math.sqrt(withMark.mark + sum(shares.map((share) => share ** 2))) };
}
