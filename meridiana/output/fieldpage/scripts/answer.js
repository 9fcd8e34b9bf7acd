// The marks' azimuths as they stand: screened, fitted and queried.

import { solve, UNKNOWN_SIGMA } from "./adjustment.js";
import { ARCSEC, deviation, medianAngle, tan, wrap180, wrap360 } from "./angles.js";
import { distinct } from "./arrays.js";
import { chosenFit } from "./effects.js";
import { circleEquations, independent } from "./equations.js";
import { gridOf } from "./grid.js";
import { markDirections, orientations } from "./job.js";
import { leansOf, priorsOf } from "./priors.js";
import { screened } from "./screening.js";
import { directionMiss, onCircle, setsOf, shotsOf } from "./shots.js";
import { fLimit } from "./significance.js";

/** @import {ByName, Fit} from "./adjustment.js" */
/** @import {Equation} from "./equations.js" */
/** @import {Direction, SetValue, Shot} from "./shots.js" */
/** @import {Job, Pointing} from "./types.js" */

/** @typedef {{kind: "pointing" | "either" | "scatter" | "faces" | "clock", numbers: (number | string)[], size: number}} Query */
/**
 * The line to one mark. Azimuths are in degrees, and their errors in arcseconds.
 * @typedef {object} Line
 * @property {number} mark
 * @property {number} azimuth
 * @property {number} sigma
 * @property {{azimuth: number, sigma: number} | null} grid
 * @property {Shot[]} shots
 * @property {SetValue[]} sets
 */
/**
 * @typedef {object} Answer
 * @property {Line[]} lines
 * @property {number | null} scatter Of one pointing.
 * @property {{seconds: number, sigma: number} | null} clock What the zenith distances would add.
 * @property {Query[]} queries
 * @property {boolean} reached
 */
/** @typedef {{pointing: Pointing, circles: (Equation | null)[], equations: Equation[]}} Read */

const FACES_APART = 3; // times the usual collimation
const USEFUL_CLOCK_S = 20;

/** @type {(job: Job, pointings: Pointing[]) => Answer} */
export function answerOf(job, pointings) {
  const { read, marks, free } = linearised(job, pointings);
  if (!read.length) return { lines: [], scatter: null, clock: null, queries: [], reached: false };
  const priors = { ...priorsOf(job), ...free };
  const { kept, queries } = withoutBlunders(job, read, priors);
  const clock = clockByZenith(job, kept, priors);
  const limit = clock && 3 * Math.hypot(clock.sigma, priors.clock, priors.personal);
  if (clock && Math.abs(clock.seconds) > Number(limit)) {
    queries.unshift({ kind: "clock", numbers: [], size: clock.seconds });
  }

  const results = [...marks.keys()].map((mark) => `mark ${mark}`);
  const fit = chosenFit(
    kept.flatMap(({ equations }) => equations),
    priors,
    results,
    job.page.limits,
  );
  const speed = Number(job.settings.accuracy) / job.page.priors.timing;
  const directions = read.flatMap((each) => {
    const { pointing, circles } = each;
    const miss = circles[0] && directionMiss(circles[0], circles[1], fit.value, speed);
    return miss === null ? [] : [{ pointing, miss, used: kept.includes(each) }];
  });
  const lines = [...marks]
    .map(([mark, first]) => lineOf(job, fit, directions, mark, first))
    .filter(({ sets }) => sets.length);
  for (const { label, faces } of lines[0]?.sets ?? []) {
    const [left, right] = faces;
    const size = left === null || right === null ? 0 : wrap180(left - right) / ARCSEC;
    if (Math.abs(size) > FACES_APART * priors.collimation) {
      queries.push({ kind: "faces", numbers: [label], size });
    }
  }
  const inSky = kept.flatMap(({ pointing, circles: [across] }) =>
    pointing.aim && across ? [onCircle(across, fit.value)] : [],
  );
  const isGood = (/** @type {Line} */ { sigma, sets }) =>
    sigma <= Number(job.settings.wanted) && sets.some(({ faces }) => !faces.includes(null));
  const reached = lines.length > 0 && lines.every(isGood) && inSky.length > 3 && !queries.length;
  return { lines, scatter: inSky.length > 2 ? deviation(inSky) : null, clock, queries, reached };
}

/** @type {(job: Job, fit: Fit, directions: Direction[], mark: number, first: number) => Line} */
function lineOf(job, fit, directions, mark, first) {
  const name = `mark ${mark}`;
  const azimuth = wrap360(first + fit.value[name] * ARCSEC);
  const sky = directions.filter(({ pointing }) => pointing.aim);
  const ofMark = directions.filter(({ pointing, used }) => used && pointing.mark === mark);
  // A plumb line east of the stated place turns the azimuth by Laplace's η tan φ; and so would a
  // station that lay there, by the convergence.
  const byEast = -tan(job.station.latitude);
  const onGrid = gridOf(job)?.azimuthOf(azimuth + byEast * (fit.value.longitude ?? 0) * ARCSEC);
  return {
    mark,
    azimuth,
    sigma: fit.total({ [name]: 1 }),
    grid:
      onGrid === undefined
        ? null
        : { azimuth: onGrid, sigma: fit.total({ [name]: 1, longitude: byEast }) },
    shots: shotsOf(sky, ofMark, azimuth),
    sets: setsOf(
      sky.filter(({ used }) => used),
      ofMark,
      azimuth,
    ),
  };
}

/**
 * Each pointing's equations about the medians, which a slip cannot move. A mark's readings count
 * where the sky or another mark has oriented the circle.
 * @param {Job} job
 * @param {Pointing[]} pointings
 */
function linearised(job, pointings) {
  const setups = distinct(pointings.map(({ setup }) => setup));
  const numbers = distinct(pointings.flatMap(({ mark }) => mark ?? []));
  const of = (/** @type {number} */ number) => pointings.filter(({ setup }) => setup === number);
  /** @type {Map<number, number>[]} The azimuth of each set-up's zero, and of each mark. */
  const [zeros, marks] = [new Map(), new Map()];
  /** @type {(known: Map<number, number>, key: number, values: number[]) => unknown} */
  const settle = (known, key, values) => {
    const finite = values.filter(Number.isFinite);
    return finite.length && !known.has(key) && known.set(key, medianAngle(finite));
  };
  for (const setup of setups) settle(zeros, setup, orientations(of(setup)));
  for (const _ of setups) {
    for (const mark of numbers) {
      const each = setups.flatMap((setup) =>
        markDirections(of(setup), mark).map((direction) => direction + Number(zeros.get(setup))),
      );
      settle(marks, mark, each);
    }
    for (const setup of setups) {
      const each = numbers.flatMap((mark) =>
        markDirections(of(setup), mark).map((direction) => Number(marks.get(mark)) - direction),
      );
      settle(zeros, setup, each);
    }
  }

  const [lean, leanOfVertical] = leansOf(job);
  const moments = pointings.flatMap(({ aim, entry }) => (aim ? [entry.ms] : []));
  const middle = (Math.min(...moments) + Math.max(...moments)) / 2;
  const read = pointings.flatMap((pointing) => {
    const [zero, mark] = [zeros.get(pointing.setup), marks.get(pointing.mark ?? -1)];
    if (!pointing.aim && (zero === undefined || mark === undefined)) return [];
    const hours = (pointing.entry.ms - middle) / 3.6e6;
    const circles = circleEquations(pointing, job.station.latitude, zero ?? 0, mark ?? 0, hours);
    for (const tilt of circles[1] ? ["tiltNorth", "tiltEast"] : []) {
      /** @type {Equation} */ (circles[1]).slopes[tilt] *= leanOfVertical / lean;
    }
    const equations = weighed(job, circles);
    return equations.length ? [{ pointing, circles, equations }] : [];
  });
  const unknowns = [
    ...[...zeros.keys()].map((setup) => `orientation ${setup}`),
    ...[...marks.keys()].map((mark) => `mark ${mark}`),
  ];
  return { read, marks, free: Object.fromEntries(unknowns.map((name) => [name, UNKNOWN_SIGMA])) };
}

/** @type {(job: Job, circles: (Equation | null)[]) => Equation[]} */
function weighed({ settings, page: { priors } }, circles) {
  const inSky = circles.some((equation) => equation?.pointing.aim);
  const sigma = Math.hypot(Number(settings.accuracy), inSky ? priors.visit : 0);
  return independent(circles, sigma, priors.timing);
}

/** @type {(job: Job, read: Read[], priors: ByName) => {kept: Read[], queries: Query[]}} */
function withoutBlunders({ settings, page }, read, priors) {
  const { limits } = page;
  const { inside, tied, scale, freedom } = screened({
    read: read.map(({ equations }) => equations),
    priors: { ...priors, drift: page.priors.drift },
    limits,
  });
  const kept = read.filter((_, k) => inside[k]);
  const { value } = solve(
    kept.flatMap(({ equations }) => equations),
    priors,
    scale,
  );
  /** @type {Query[]} */
  const queries = read
    .filter((_, k) => !inside[k])
    .map(({ pointing, circles }) => ({
      kind: "pointing",
      numbers: [pointing.number],
      size: Math.max(...circles.map((each) => (each ? Math.abs(onCircle(each, value)) : 0))),
    }));
  if (tied.length) {
    queries.push({ kind: "either", numbers: tied.map((k) => read[k].pointing.number), size: 0 });
  }
  if (scale ** 2 > fLimit(Math.max(Math.round(freedom), 1), limits.statedFreedom, limits.alpha)) {
    queries.push({ kind: "scatter", numbers: [], size: scale * Number(settings.accuracy) });
  }
  return { kept, queries };
}

/** @type {(job: Job, kept: Read[], priors: ByName) => Answer["clock"]} */
function clockByZenith(job, kept, priors) {
  const verticals = kept.flatMap(({ circles }) => weighed(job, [null, circles[1]]));
  const fit = solve(verticals, { ...priors, clock: UNKNOWN_SIGMA });
  const sigma = fit.total({ clock: 1 });
  return sigma < USEFUL_CLOCK_S ? { seconds: fit.value.clock, sigma } : null;
}
