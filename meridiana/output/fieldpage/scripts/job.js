// What follows from a job's entries: its clock, its air, its pointings and the circle's orientation.

import { covers, targetNamed } from "./almanac.js";
import { medianAngle, wrap180, wrap360 } from "./angles.js";
import { lastOf } from "./arrays.js";
import { aimAt, standardAir } from "./sky.js";
import { DAY_MS } from "./types.js";
import { readMeasure } from "./units.js";
import { readCoordinate } from "./values.js";

/** @import {Air, Entry, Face, Job, Pointing, Settings, Station} from "./types.js" */

export const MARK = "mark";
export const BETWEEN_NIGHTS_MS = DAY_MS / 2;

/** @type {Record<string, number[]>} The reading at the zenith, and its sense in face left. */
const VERTICAL_CIRCLES = { zenith: [0, 1], altitude: [90, -1], nadir: [180, -1] };

/** @type {(settings: Settings) => Station | null} */
export function stationOf(settings) {
  const [north, east] = [
    readCoordinate(settings.latitude, "NS"),
    readCoordinate(settings.longitude, "EW"),
  ];
  const height = readMeasure(settings.height || "0", "length", settings.units);
  return north && east && height !== null
    ? { latitude: north.degrees, longitude: east.degrees, height }
    : null;
}

/**
 * The entries of some kinds that count: complete, and not struck out.
 * @type {(job: Job, ...kinds: Entry["kind"][]) => Entry[]}
 */
export const standing = (job, ...kinds) =>
  job.entries.filter(
    (entry) => kinds.includes(entry.kind) && !entry.struck && (entry.values || !entry.typed),
  );

/**
 * A value between notes that are joined by straight lines; beyond them, the nearest.
 * @type {(notes: Entry[], field: number, ms: number) => number}
 */
function between(notes, field, ms) {
  const before = lastOf(notes, (note) => note.ms <= ms) ?? notes[0];
  const after = notes.find((note) => note.ms > ms) ?? before;
  const [from, to] = [before, after].map((note) => note.values?.[field] ?? 0);
  return after.ms > before.ms
    ? from + ((to - from) * (ms - before.ms)) / (after.ms - before.ms)
    : from;
}

/**
 * UTC at a reading of the phone's clock.
 * @type {(job: Job, ms: number) => number}
 */
export function corrected(job, ms) {
  const checks = standing(job, "clock");
  return ms + (checks.length ? 1000 * (between(checks, 0, ms) + personalEquation(job)[0]) : 0);
}

/**
 * A check's correction in seconds. The tap on the signal was as late as one on a star.
 * @type {(job: Job, check: Entry) => number}
 */
export const clockCorrectionOf = (job, check) =>
  Number(check.values?.[0]) + personalEquation(job)[0];

/** @type {(job: Job) => number[]} How late the observer taps, and its standard error, in seconds. */
export const personalEquation = (job) =>
  lastOf(standing(job, "personal"))?.values?.map(Number) ?? job.page.priors.personal;

/** @type {(job: Job, ms: number) => Air} */
export function airAt(job, ms) {
  const notes = standing(job, "weather");
  if (notes.length) return { pressure: between(notes, 0, ms), temperature: between(notes, 1, ms) };
  return job.page.air ?? standardAir(job.station.height);
}

/**
 * Where a target stands at a moment of UTC; null for the mark, or outside the almanac.
 * @type {(job: Job, name: string | undefined, ms: number, limb?: number[]) => import("./types.js").Aim | null}
 */
export function aimIn(job, name, ms, limb) {
  const { almanac } = job.page;
  const target = targetNamed(almanac, name);
  return target && covers(almanac, ms)
    ? aimAt(almanac, job.station, airAt(job, ms), target, ms, limb)
    : null;
}

/** @type {(settings: Settings, zenith: number, face?: Face) => number} */
export function verticalReading(settings, zenith, face) {
  const [atZenith, sense] = VERTICAL_CIRCLES[settings.vertical];
  return wrap360(atZenith + sense * (face === "R" ? -zenith : zenith));
}

/**
 * A reading's face, and its circles brought to face left. The vertical one tells the face.
 * @param {Settings} settings
 * @param {Entry} entry
 */
export function inFaceLeft(settings, { face, values: [horizontal, vertical] = [] }) {
  const [atZenith, sense] = VERTICAL_CIRCLES[settings.vertical];
  const signed = typeof vertical === "number" ? wrap180(sense * (vertical - atZenith)) : null;
  const untold = signed === null || (signed >= 0 && settings.vertical === "altitude");
  const sign = (untold ? face === "R" : signed < 0) ? -1 : 1;
  const direction = typeof horizontal === "number" ? wrap360(horizontal + 90 * (1 - sign)) : null;
  return { sign, direction, zenith: signed === null ? null : Math.abs(signed) };
}

/**
 * A new set-up begins where the observer says so, and with each night.
 * @type {(job: Job) => Pointing[]}
 */
export function pointingsOf(job) {
  const late = 1000 * personalEquation(job)[0];
  const numbers = job.entries.filter((entry) => entry.kind === "reading");
  let setup = 0;
  return standing(job, "reading").map((entry, k, readings) => {
    setup += +(!k || movedBetween(job, readings[k - 1], entry));
    const aim = aimIn(job, entry.target, corrected(job, entry.ms) - late, entry.limb);
    return {
      entry,
      number: numbers.indexOf(entry) + 1,
      setup,
      aim,
      mark: entry.target === MARK ? (entry.mark ?? 0) : null,
      ...inFaceLeft(job.settings, entry),
    };
  });
}

/** @type {(job: Job, last: Entry, next: Pick<Entry, "ms" | "order" | "moved" | "item">) => boolean} */
function movedBetween(job, last, next) {
  const [from, to] = [last, next].map(({ item }) => job.page.program?.items[item ?? -1]?.night);
  const said = standing(job, "setup").some(({ order }) => order > last.order && order < next.order);
  const anotherNight = next.ms - last.ms > BETWEEN_NIGHTS_MS || (from ?? to) !== (to ?? from);
  return said || anotherNight || Boolean(next.moved);
}

/**
 * The pointings of the set-up that a new entry would join.
 * @type {(job: Job, pointings: Pointing[], next: Pick<Entry, "ms" | "order" | "item">) => Pointing[]}
 */
export function inSetupOf(job, pointings, next) {
  const earlier = pointings.filter(({ entry }) => entry.order < next.order);
  const last = lastOf(earlier);
  return last && !movedBetween(job, last.entry, next)
    ? earlier.filter(({ setup }) => setup === last.setup)
    : [];
}

/**
 * The azimuth of the circle's zero by each pointing at the sky, in their order.
 * @type {(pointings: Pointing[]) => number[]}
 */
export const orientations = (pointings) =>
  pointings.flatMap(({ aim, direction }) =>
    aim && direction !== null ? [wrap360(aim.azimuth - direction)] : [],
  );

/** @type {(pointings: Pointing[], number: number) => number[]} */
export const markDirections = (pointings, number) =>
  pointings.flatMap(({ mark, direction }) =>
    mark === number && direction !== null ? [direction] : [],
  );

/**
 * The orientation of one set-up: by its last stars, or else by a mark whose azimuth is known.
 * @type {(setup: Pointing[], azimuths: Map<number, number>) => number | null}
 */
export function orientationOf(setup, azimuths) {
  const byMarks = [...azimuths].flatMap(([mark, azimuth]) =>
    markDirections(setup, mark).map((direction) => wrap360(azimuth - direction)),
  );
  const each = [orientations(setup).slice(-3), byMarks].find(({ length }) => length);
  return each ? medianAngle(each) : null;
}

/** @type {(job: Job) => number[]} The place of each of its marks. */
export const marksOf = ({ settings }) => [...(settings.marks ?? [""]).keys()];
