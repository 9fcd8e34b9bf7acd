// Which pointings agree with the majority, as reduction/adjustment/screening.py finds them: from the
// half that agree best, the others are taken in while they pass Student's t.

import { atItsScatter, dot, inverse, leftOf, solve, UNKNOWN_SIGMA } from "./adjustment.js";
import { sum } from "./angles.js";
import { distinct, sorted } from "./arrays.js";
import { alphaAmong, chiSquareLimit, fLimit } from "./significance.js";

/** @import {ByName} from "./adjustment.js" */
/** @import {Equation} from "./equations.js" */
/** @import {Limits} from "./types.js" */

/** @typedef {{read: Equation[][], priors: ByName, limits: Limits}} Screen `read` is by pointing. */

/**
 * Which pointings are `inside`; and those of which one is to blame, though none is singled out.
 * @type {(screen: Screen) => {inside: boolean[], tied: number[], scale: number, freedom: number}}
 */
export function screened(screen) {
  const { read, priors, limits } = screen;
  let tests = testsOf(screen, read.map(Boolean));
  const free = Object.values(priors).filter((sigma) => sigma >= UNKNOWN_SIGMA).length;
  const limit = chiSquareLimit(limits, Math.max(read.flat().length - free, 1));
  if (solve(read.flat(), priors).squares > limit || Math.max(...tests.excess) > 1) {
    tests = forward(screen, testsOf(screen, bestHalf(screen)));
  }
  const tied = [];
  for (const k of read.keys()) {
    if (tests.inside[k] || tests.widest[k] < 1 / limits.separable) continue;
    const inside = tests.inside.map((isInside, j) => isInside || j === k);
    const { squares, ofPriors } = testsOf(screen, inside, tests.fit.scale);
    const least = Math.max(squares[k] - limits.critical, limits.critical);
    const others = [...read.keys()].filter((j) => tests.inside[j] && squares[j] > least);
    if (others.length || Math.max(...ofPriors) > least) {
      tied.push(k, ...others);
      tests = testsOf(screen, inside);
    }
  }
  const { scale, freedom } = tests.fit;
  return { inside: tests.inside, tied: sorted(distinct(tied), (a, b) => a - b), scale, freedom };
}

/** @type {(screen: Screen, tests: ReturnType<typeof testsOf>) => ReturnType<typeof testsOf>} */
function forward(screen, tests) {
  const struckOnce = new Set();
  for (;;) {
    const { inside, excess } = tests;
    if (excess.some((ratio, k) => !inside[k] && ratio <= 1)) {
      tests = testsOf(
        screen,
        excess.map((ratio, k) => inside[k] || ratio <= 1),
      );
      continue;
    }
    // A blunder may have come in where the majority of its group was too few to show it.
    const failing = excess.map((ratio, k) => (inside[k] && !struckOnce.has(k) ? ratio : 0));
    const worst = failing.indexOf(Math.max(...failing));
    if (failing[worst] <= 1) return tests;
    struckOnce.add(worst);
    tests = testsOf(
      screen,
      inside.map((isInside, k) => isInside && k !== worst),
    );
  }
}

/**
 * Every pointing against the fit of those inside: its w², and that over its limit.
 * @param {Screen} screen
 * @param {boolean[]} inside
 * @param {number} [scale] Or else that of their scatter.
 */
function testsOf({ read, priors, limits }, inside, scale) {
  const { steadying, testable } = limits;
  const equations = read.filter((_, k) => inside[k]).flat();
  const fit = scale ? solve(equations, priors, scale) : atItsScatter(equations, priors, steadying);
  // A fit is drawn toward a pointing inside, and adds its own error to one outside.
  const variances = read.map((own, k) =>
    own.map((a) =>
      own.map((b) => {
        const ofFit = fit.covariance(a.slopes, b.slopes) / (a.sigma * b.sigma * fit.scale ** 2);
        return (a === b ? 1 + testable ** 2 : 0) + (inside[k] ? -ofFit : ofFit);
      }),
    ),
  );
  const widest = variances.map(([[a, b], [, d] = [0, a]]) =>
    b === undefined ? a : (a + d) / 2 + Math.hypot((a - d) / 2, b),
  );
  const squares = read.map((own, k) => {
    const residuals = own.map((each) => leftOf(each, fit.value) / each.sigma / fit.scale);
    const [weight] = inverse(variances[k]);
    return dot(
      residuals,
      weight.map((line) => dot(line, residuals)),
    );
  });
  const freedom = Math.round(10 * (fit.freedom + steadying)) / 10;
  const alpha = alphaAmong(limits, read.length);
  const excess = read.map(({ length }, k) => {
    if (!inside[k]) return squares[k] / length / fLimit(length, freedom, alpha);
    const others = Math.max(freedom - length, steadying); // whose scatter it is judged by
    const rest = Math.max(others + length - squares[k], steadying / fit.scale ** 2) / others;
    return squares[k] / length / rest / fLimit(length, others, alpha);
  });
  const ofPriors = fit.ofPriors.map((own, i) => own / (fit.redundancies[i] + testable ** 2));
  return { inside, fit, squares, excess, widest, ofPriors };
}

/**
 * The majority of each group, at the sky or at a mark in one set-up, that fits best.
 * @type {(screen: Screen) => boolean[]}
 */
function bestHalf({ read, priors, limits }) {
  const pointings = read.map(([{ pointing }]) => pointing);
  const groups = pointings.map(({ setup, aim, mark }) => `${setup} ${aim ? "sky" : mark}`);
  const squaresAt = (/** @type {ByName} */ values) =>
    read.map((own) => sum(own.map((each) => (leftOf(each, values) / each.sigma) ** 2)));
  const fitOf = (/** @type {boolean[]} */ chosen) =>
    solve(read.filter((_, k) => chosen[k]).flat(), priors);
  const majorityAt = (/** @type {ByName} */ values) => {
    const squares = squaresAt(values);
    const order = sorted([...read.keys()], (a, b) => squares[a] - squares[b]);
    return groups.map((group, k) => {
      const own = order.filter((j) => groups[j] === group);
      return own.indexOf(k) <= own.length / 2;
    });
  };
  // Pairs of pointings at the sky, spread evenly by the golden section, with all the marks.
  const sky = [...read.keys()].filter((k) => pointings[k].aim);
  const pairs = Array.from({ length: sky.length > 2 ? limits.starts : 0 }, (_, n) => {
    const first = Math.floor(((n * 0.618034) % 1) * sky.length);
    return [sky[first], sky[(first + 1 + (n % (sky.length - 1))) % sky.length]];
  });
  const starts = [
    read.map(Boolean),
    ...pairs.map((pair) => pointings.map(({ aim }, k) => !aim || pair.includes(k))),
  ];
  const trials = [{}, ...starts.map((chosen) => fitOf(chosen).value)].map((values) => {
    let half = majorityAt(values);
    for (let step = 1; step < limits.concentrations; step++) half = majorityAt(fitOf(half).value);
    return { half, squares: fitOf(half).squares };
  });
  return sorted(trials, (a, b) => a.squares - b.squares)[0].half;
}
