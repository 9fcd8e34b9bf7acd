// Which systematic effects the azimuths estimate, and which only add to their totals, as
// reduction/adjustment/effects.py chooses; and the weights, as components.py does.

import { atItsScatter, solve, UNKNOWN_SIGMA } from "./adjustment.js";
import { mean, sin } from "./angles.js";
import { distinct } from "./arrays.js";
import { chiSquareLimit } from "./significance.js";

/** @import {ByName, Fit} from "./adjustment.js" */
/** @import {Equation} from "./equations.js" */
/** @import {Limits} from "./types.js" */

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
 * The fit of the answer. `results` are the unknowns that are the marks' azimuths.
 * @type {(equations: Equation[], priors: ByName, results: string[], limits: Limits) => Fit}
 */
export function chosenFit(equations, priors, results, limits) {
  const sky = equations.filter(({ pointing }) => pointing.aim);
  const vertical = sky.filter(({ slopes }) => "index" in slopes);
  const [atSky, atMark] = [sky, equations.filter(({ pointing }) => !pointing.aim)].map(inBothFaces);
  const shown = [
    ...(inBothFaces(vertical) ? ["index"] : []),
    ...(atSky || atMark ? ["collimation"] : []),
    ...(atSky && atMark ? ["trunnion"] : []),
  ];
  // With one target the faces are simply averaged.
  const oneTarget = distinct(sky.map(({ pointing }) => pointing.entry.target)).length === 1;
  const freed = Object.fromEntries(shown.map((name) => [name, UNKNOWN_SIGMA]));
  const sigmas = oneTarget ? { ...priors, ...freed } : priors;
  const candidates = EFFECTS.filter(([name]) => !shown.includes(name)).map((names) =>
    names.filter((name) => sigmas[name] < UNKNOWN_SIGMA),
  );
  if (oneTarget && !vertical.length) {
    const [alike, held] = [weighedAlike(equations, limits.worthIt), candidates.flat()];
    return solve(alike, sigmas, scaleOf(alike, sigmas, held, limits), held);
  }
  const scale = scaleOf(equations, priors, [], limits);
  const holding = (/** @type {string[]} */ held) => solve(equations, sigmas, scale, held);
  const totals = (/** @type {string[]} */ held) => {
    const fit = holding(held);
    return results.map((name) => fit.total({ [name]: 1 }));
  };
  const best = totals([]);
  const isEnough = (/** @type {string[]} */ held) =>
    totals(held).every((total, k) => limits.worthIt * total < best[k]);
  if (isEnough(candidates.flat())) return holding(candidates.flat());
  /** @type {string[]} */
  let held = [];
  for (const names of candidates) if (isEnough([...held, ...names])) held = [...held, ...names];
  return holding(held);
}

/** @type {(equations: Equation[]) => boolean} */
const inBothFaces = (equations) => new Set(equations.map(({ pointing }) => pointing.sign)).size > 1;

/**
 * The scatter over the stated accuracy, where it is long enough or plainly wider; else 1.
 * @type {(equations: Equation[], priors: ByName, held: string[], limits: Limits) => number}
 */
function scaleOf(equations, priors, held, limits) {
  const [stated, own] = [
    solve(equations, priors, 1, held),
    atItsScatter(equations, priors, 0, held),
  ];
  const gain = stated.deviance - own.deviance;
  const isWider = own.scale > 1 && gain > chiSquareLimit(limits, 1, 2 * limits.wideningRisk);
  const isLong = Math.round(stated.freedom) >= limits.statedFreedom;
  return isWider || isLong ? own.scale : 1;
}

/**
 * With one weight for every shot's direction, unless their own are worth it.
 * @type {(equations: Equation[], worthIt: number) => Equation[]}
 */
function weighedAlike(equations, worthIt) {
  const variances = equations.flatMap(({ sigma, pointing: { aim } }) =>
    aim ? [(sigma / sin(aim.zenith)) ** 2] : [],
  );
  const alike = Math.sqrt(mean(variances));
  if (mean(variances.map((variance) => 1 / variance)) ** -0.5 <= worthIt * alike) return equations;
  return equations.map((equation) => {
    const { aim } = equation.pointing;
    return aim ? { ...equation, sigma: alike * sin(aim.zenith) } : equation;
  });
}
