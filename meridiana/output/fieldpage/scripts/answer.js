// The mark's azimuth as it stands: by set and by face, with its standard error and its queries.

import { circleEquations, independent, solve, UNKNOWN_SIGMA } from "./adjustment.js";
import { ARCSEC, deviation, mean, medianAngle, sin, sum, wrap180, wrap360 } from "./angles.js";
import { chosenFit } from "./effects.js";
import { MARK, markDirections, orientations, personalEquation, standing } from "./job.js";
import { readCoordinate } from "./values.js";

/** @import {Equation} from "./adjustment.js" */
/** @import {Job, Pointing} from "./types.js" */

/** @typedef {{label: string, faces: (number | null)[], azimuth: number}} SetValue */
/** @typedef {{kind: "pointing" | "either" | "faces" | "clock", numbers: (number | string)[], size: number}} Query */
/**
 * Azimuths are in degrees, and their errors in arcseconds.
 * @typedef {object} Answer
 * @property {number | null} azimuth
 * @property {number} sigma
 * @property {number | null} scatter Of one pointing.
 * @property {SetValue[]} sets
 * @property {{seconds: number, sigma: number} | null} clock What the zenith distances would add.
 * @property {Query[]} queries
 * @property {boolean} reached
 */

const SLIP = 16; // w², so four standard errors
const RIVAL = 4; // in w²: two pointings as near as this cannot be told apart
const FACES_APART = 3; // times the usual collimation
const USEFUL_CLOCK_S = 20;
const BY_SCATTER = 10; // degrees of freedom from which the scatter gives the accuracy
const FINEST_SCALE = 0.2; // real readings do not scatter less than this, of the stated accuracy

/** @type {(job: Job, pointings: Pointing[]) => Answer} */
export function answerOf(job, pointings) {
  const usable = pointings.filter(({ aim, entry }) => aim || entry.target === MARK);
  const { circles, mark } = linearised(job, usable);
  const [priors, accuracy] = [priorsOf(job), Number(job.settings.accuracy)];
  /** @type {(pointing: Pointing, read: (Equation | null)[]) => Equation[]} */
  const weighed = ({ aim }, read) =>
    independent(
      read,
      Math.hypot(accuracy, aim ? job.page.priors.visit : 0),
      job.page.priors.timing,
    );
  const all = usable.flatMap((pointing, k) => weighed(pointing, circles[k]));
  const { kept, queries } = withoutSlips(all, circles.flat(), { ...priors, clock: UNKNOWN_SIGMA });
  const sound = new Set(kept.map(({ pointing }) => pointing));

  const verticals = usable.flatMap((pointing, k) =>
    sound.has(pointing) ? weighed(pointing, [null, circles[k][1]]) : [],
  );
  const clock = clockByZenith(verticals, priors);
  if (
    clock &&
    Math.abs(clock.seconds) > 3 * Math.hypot(clock.sigma, priors.clock, priors.personal)
  ) {
    queries.unshift({ kind: "clock", numbers: [], size: clock.seconds });
  }
  const nothing = {
    azimuth: null,
    sigma: Infinity,
    scatter: null,
    sets: [],
    clock,
    queries,
    reached: false,
  };
  const horizontals = circles.flatMap(([across]) =>
    across && sound.has(across.pointing) ? [across] : [],
  );
  if (mark === null || !horizontals.some(({ pointing }) => !pointing.aim)) return nothing;

  const fit = chosenFit(kept, priors, scaleOf(kept, priors), job.page.priors.worthIt);
  const azimuth = wrap360(mark + fit.value.mark * ARCSEC);
  const retimed = circles.flatMap(([across, down]) =>
    across && sound.has(across.pointing)
      ? [withTimeOf(across, down, fit.value, accuracy / job.page.priors.timing)]
      : [],
  );
  const sets = setValues(retimed, fit.value, azimuth);
  for (const {
    label,
    faces: [left, right],
  } of sets) {
    const size = left === null || right === null ? 0 : wrap180(left - right) / ARCSEC;
    if (Math.abs(size) > FACES_APART * priors.collimation)
      queries.push({ kind: "faces", numbers: [label], size });
  }
  const inSky = horizontals.filter(({ pointing }) => pointing.aim);
  const scatter =
    inSky.length > 2 ? deviation(inSky.map((equation) => residual(equation, fit.value))) : null;
  const bothFaces = sets.some(({ faces }) => !faces.includes(null));
  const reached =
    bothFaces && inSky.length > 3 && !queries.length && fit.total <= Number(job.settings.wanted);
  return sets.length
    ? { azimuth, sigma: fit.total, scatter, sets, clock, queries, reached }
    : nothing;
}

/**
 * Each pointing's equations about the medians, which a slip cannot move.
 * @param {Job} job
 * @param {Pointing[]} pointings
 */
function linearised(job, pointings) {
  const setups = [...new Set(pointings.map(({ setup }) => setup))].map((number) => {
    const own = pointings.filter(({ setup }) => setup === number);
    const [zero, reading] = [orientations(own), markDirections(own)].map((all) =>
      all.length ? medianAngle(all) : NaN,
    );
    return { number, zero, reading };
  });
  const values = setups.map(({ zero, reading }) => zero + reading).filter(Number.isFinite);
  const mark = values.length ? medianAngle(values) : null;
  const zeros = new Map(
    setups.map(({ number, zero, reading }) => [
      number,
      Number.isNaN(zero) ? (mark ?? 0) - reading : zero,
    ]),
  );
  const circles = pointings.map((pointing) =>
    pointing.aim || mark !== null
      ? circleEquations(pointing, job.station.latitude, zeros.get(pointing.setup) ?? 0, mark ?? 0)
      : [null, null],
  );
  return { circles, mark };
}

/**
 * Those of `reduce`, for the book that this page writes.
 * @type {(job: Job) => Record<string, number>}
 */
function priorsOf(job) {
  const {
    settings,
    page: { priors, program, air },
  } = job;
  const accuracy = Number(settings.accuracy);
  const coarseness = Math.max(1, accuracy / 5);
  /** @type {(name: "latitude" | "longitude") => number} */
  const position = (name) => {
    if (program?.goals.includes(name)) return UNKNOWN_SIGMA / 100;
    if (settings.gnssMetres) return Math.hypot(priors.position, settings.gnssMetres / 30.9);
    const rough = readCoordinate(settings[name], name === "latitude" ? "NS" : "EW")?.rough;
    return priors.stated ?? (rough ? priors.roughPosition : priors.position);
  };
  const clock =
    priors.clock ?? (standing(job, "clock").length ? priors.checkedClock : priors.uncheckedClock);
  return {
    ...Object.fromEntries(
      Object.entries(priors.instrument).map(([name, sigma]) => [name, sigma * coarseness]),
    ),
    latitude: position("latitude"),
    longitude: position("longitude"),
    clock,
    personal: personalEquation(job)[1],
    tiltNorth: priors.level ?? accuracy,
    tiltEast: priors.level ?? accuracy,
    refraction:
      air || standing(job, "weather").length ? priors.refraction : priors.guessedRefraction,
  };
}

/**
 * Leaves out, one by one, each pointing that the others single out.
 * @param {Equation[]} equations
 * @param {(Equation | null)[]} circles The same, as each circle was read.
 * @param {Record<string, number>} priors
 */
function withoutSlips(equations, circles, priors) {
  /** @type {Query[]} */
  const queries = [];
  let kept = equations;
  while (kept.length > 0.7 * equations.length) {
    const { tests, squares, freedom } = solve(kept, priors);
    const [worst, ...others] = [...kept.keys()].toSorted((a, b) => tests[b] - tests[a]);
    const variance = freedom > 2 ? Math.max(1, (squares - tests[worst]) / (freedom - 1)) : 1;
    if (tests[worst] < SLIP * variance) break;
    const { pointing } = kept[worst];
    const alike = others
      .filter((k) => tests[worst] - tests[k] < RIVAL * variance)
      .map((k) => kept[k].pointing);
    const numbers = [...new Set([pointing, ...alike].map(({ number }) => number))].toSorted(
      (a, b) => a - b,
    );
    if (numbers.length > 1)
      return {
        kept,
        queries: [...queries, { kind: /** @type {const} */ ("either"), numbers, size: 0 }],
      };
    kept = kept.filter((equation) => equation.pointing !== pointing);
    const { value } = solve(kept, priors);
    const misses = circles.map((equation) =>
      equation?.pointing === pointing ? Math.abs(residual(equation, value)) : 0,
    );
    queries.push({ kind: "pointing", numbers, size: Math.max(...misses) });
  }
  return { kept, queries };
}

/**
 * The scatter over the stated accuracy, where it is long enough or plainly wider.
 * @param {Equation[]} equations
 * @param {Record<string, number>} priors
 */
function scaleOf(equations, priors) {
  const fit = solve(equations, priors);
  const scale = Math.sqrt(fit.squares / Math.max(fit.freedom, 1));
  return fit.freedom >= BY_SCATTER || scale > 2 ? Math.max(scale, FINEST_SCALE) : 1;
}

/** @type {(verticals: Equation[], priors: Record<string, number>) => Answer["clock"]} */
function clockByZenith(verticals, priors) {
  if (!verticals.length) return null;
  const { value, sigma } = solve(verticals, { ...priors, clock: UNKNOWN_SIGMA });
  return sigma.clock < USEFUL_CLOCK_S ? { seconds: value.clock, sigma: sigma.clock } : null;
}

/**
 * What is left of a reading, in arcseconds of its circle.
 * @type {(equation: Equation, values: Record<string, number>) => number}
 */
function residual({ miss, slopes, pointing }, values) {
  const onSky =
    miss - sum(Object.entries(slopes).map(([name, slope]) => slope * (values[name] ?? 0)));
  return "collimation" in slopes ? onSky / sin(pointing.aim?.zenith ?? 90) : onSky;
}

/**
 * A direction with its time corrected by the zenith distance, as far as their weights allow.
 * `speed` is the angle accuracy over that of the time.
 * @type {(across: Equation, down: Equation | null, values: Record<string, number>, speed: number) => Equation}
 */
function withTimeOf(across, down, values, speed) {
  if (!down) return across;
  const seconds =
    (residual(down, values) * down.slopes.clock) / (down.slopes.clock ** 2 + speed ** 2);
  return { ...across, miss: across.miss - across.slopes.clock * seconds };
}

/**
 * Each face as it was read, against the mark in that face, so that the axes' errors show.
 * @type {(horizontals: Equation[], values: Record<string, number>, azimuth: number) => SetValue[]}
 */
function setValues(horizontals, values, azimuth) {
  const asRead = { ...values, collimation: 0, trunnion: 0 };
  const average = (/** @type {Equation[]} */ some) =>
    mean(some.map((equation) => residual(equation, asRead)));
  const nameOf = (/** @type {Equation} */ { pointing }) =>
    `${pointing.setup} ${pointing.entry.set}`;
  const inSky = horizontals.filter(({ pointing }) => pointing.aim);
  return [...new Set(inSky.map(nameOf))].flatMap((name) => {
    const own = inSky.filter((equation) => nameOf(equation) === name);
    const { setup, entry } = own[0].pointing;
    const marks = horizontals.filter(({ pointing }) => !pointing.aim && pointing.setup === setup);
    const offsets = [1, -1].map((sign) => {
      const [sky, inFace] = [own, marks].map((some) =>
        some.filter(({ pointing }) => pointing.sign === sign),
      );
      const inSet = inFace.filter((equation) => nameOf(equation) === name);
      return sky.length && inFace.length
        ? average(inSet.length ? inSet : inFace) - average(sky)
        : null;
    });
    const known = offsets.filter((offset) => offset !== null);
    const whole = (/** @type {number} */ offset) => wrap360(azimuth + offset * ARCSEC);
    const faces = offsets.map((offset) => (offset === null ? null : whole(offset)));
    return known.length ? [{ label: entry.set ?? "", faces, azimuth: whole(mean(known)) }] : [];
  });
}
