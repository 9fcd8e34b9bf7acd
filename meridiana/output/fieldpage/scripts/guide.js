// What to do next: the checks at both ends, the program's lines, or sets on a chosen target.

import { cos, sin, wrap180 } from "./angles.js";
import { lastOf, reversed } from "./arrays.js";
import { aimIn, BETWEEN_NIGHTS_MS, MARK, marksOf, standing } from "./job.js";
import { DAY_MS } from "./types.js";

/** @import {Entry, Face, Item, Job, Program, Step} from "./types.js" */

export const SUN = "Sun";

const GRACE_MS = 60000; // after an event's moment, while its settings still hold
const NEAR_SUN = 15; // degrees
const SET_LENGTH = 6; // the mark, the target twice in each face, the mark

/** @type {(job: Job, now: number) => Step} */
export function nextStep(job, now) {
  const readings = standing(job, "reading");
  const finished = lastOf(standing(job, "reading", "choice", "finish"))?.kind === "finish";
  const settled = new Set(standing(job, "reading", "skip").flatMap((entry) => entry.steps ?? []));
  const step = finished ? null : (chosenStep(job, settled) ?? programStep(job, now, settled));
  const last = lastOf(readings);
  if (!step) {
    if (!last) return { kind: job.page.program && !finished ? "done" : "choose", keys: [] };
    const inTime = now - last.ms < BETWEEN_NIGHTS_MS;
    return (
      (inTime && checkDue(job, (entry) => entry.order > last.order)) || { kind: "done", keys: [] }
    );
  }
  const tonight = (/** @type {Entry} */ entry) => Math.abs(now - entry.ms) < BETWEEN_NIGHTS_MS;
  const opening = readings.some(tonight) ? null : checkDue(job, tonight);
  const lastLook = lastOf(standing(job, "reading", "filter"), (entry) => entry.target !== MARK);
  const filtered = lastLook?.target === SUN && tonight(lastLook);
  return (
    opening ??
    (step.target === SUN && !filtered ? { kind: "filter", keys: [], skips: step.skips } : step)
  );
}

/**
 * The clock, then the weather, unless one of the entries that count has it or skips it.
 * @type {(job: Job, counts: (entry: Entry) => boolean) => Step | null}
 */
function checkDue(job, counts) {
  const made = standing(job, "clock", "weather", "skip").filter(counts);
  const kinds = /** @type {const} */ (["clock", "weather"]);
  const kind = kinds.find(
    (one) => !made.some((entry) => entry.kind === one || entry.steps?.includes(one)),
  );
  return kind ? { kind, keys: [kind] } : null;
}

/** @type {(job: Job, settled: Set<string>) => Step | null} */
function chosenStep(job, settled) {
  const choice = lastOf(standing(job, "choice"));
  const { program } = job.page;
  if (!choice) return null;
  if (program && choice.item !== undefined) {
    const steps = visitOf(program, choice.item).map((k) =>
      itemStep(program, k, [`${choice.id}:${k}`, `${k}`]),
    );
    return firstOpen(steps, settled);
  }
  // Beside a program, a chosen star is one visit. Without one, sets go on until they are ended.
  const sets = program ? 1 : Infinity;
  for (let set = 0; set < sets; set++) {
    const places = program ? [1, 3] : [...Array(SET_LENGTH).keys()];
    const steps = places.flatMap((place) => {
      const each = atEachMark(job, setStep(choice, set, place));
      return place ? reversed(each) : each;
    });
    const counted = steps.map((step, k) => ({ ...step, progress: `${k + 1} / ${steps.length}` }));
    const open = firstOpen(program ? steps : counted, settled);
    if (open) return open;
  }
  return null;
}

/** @type {(job: Job, step: Step) => Step[]} A step at the mark is one at each. */
const atEachMark = (job, step) =>
  (step.target === MARK ? marksOf(job) : [0]).map((mark) =>
    mark ? { ...step, mark, keys: step.keys.map((key) => `${key}:${mark}`) } : step,
  );

/**
 * A mark that was added late is not asked for where the work has already gone past it.
 * @type {(steps: Step[], settled: Set<string>) => Step | null}
 */
function firstOpen(steps, settled) {
  const done = steps.map((step) => settled.has(step.keys[0]));
  const open = steps.filter(({ mark }, k) => !done[k] && !(mark && done.includes(true, k)));
  const alike = open.filter((step) => step.target !== MARK && step.target === open[0].target);
  return open.length
    ? {
        ...open[0],
        skips: [open[0], ...(open[0].target === MARK ? [] : alike)].flatMap((s) => s.keys),
      }
    : null;
}

/**
 * Each set begins in the face in which the last one ended. The Sun changes limbs with the face.
 * @type {(choice: Entry, set: number, place: number) => Step}
 */
function setStep(choice, set, place) {
  /** @type {Face} */
  const face = place < SET_LENGTH / 2 === (set % 2 === 0) ? "L" : "R";
  const target = place % (SET_LENGTH - 1) ? choice.target : MARK;
  const side = target === SUN ? (face === "L" ? 1 : -1) : 0;
  const label = String(Number(choice.set) + set);
  return {
    kind: "reading",
    keys: [`${choice.id}:${set}:${place}`],
    target,
    face,
    limb: [side, side],
    set: label,
  };
}

/** @type {(job: Job, now: number, settled: Set<string>) => Step | null} */
function programStep(job, now, settled) {
  const { program } = job.page;
  if (!program) return null;
  const lines = linesAt(program, now).filter((k) => !program.items[k].spare);
  const joined =
    lastOf(standing(job, "choice"), ({ item = -1 }) => lines.includes(item))?.item ?? 0;
  const stepsOf = (/** @type {number} */ line) =>
    visitOf(program, line).flatMap((k) => atEachMark(job, itemStep(program, k, [`${k}`])));
  const latest = lastOf(lines, (k) => settled.has(`${k}`));
  const isOpen = (/** @type {number} */ k) =>
    !settled.has(`${k}`) || (k === latest && firstOpen(stepsOf(k), settled));
  const next = lines.find((k) => k >= joined && isOpen(k));
  if (next === undefined) return null;
  const step = firstOpen(stepsOf(next), settled);
  return step && { ...step, progress: `${lines.indexOf(next) + 1} / ${lines.length}` };
}

/** @type {(program: Program, item: number, keys: string[]) => Step} */
function itemStep(program, item, keys) {
  const { target, face, limb, set } = program.items[item];
  return { kind: "reading", keys, item, target, face, limb, set };
}

/**
 * The lines of the planned night that lies nearest to a moment.
 * @type {(program: Program, now: number) => number[]}
 */
export function linesAt({ items, nights }, now) {
  const away = nights.map((middle) => Math.abs(middle - now));
  const night = away.indexOf(Math.min(...away));
  return [...items.keys()].filter((k) => items[k].night === night);
}

/**
 * The lines that go with one: its whole visit, or an event alone.
 * @type {(program: Program, item: number) => number[]}
 */
export function visitOf({ items }, item) {
  const { timed, target, set } = items[item];
  return timed || target === MARK
    ? [item]
    : [...items.keys()].filter((k) => items[k].set === set && !items[k].timed);
}

/**
 * When a line falls due. On another night that is when its target has the planned hour angle.
 * @type {(job: Job, item: Item, now: number) => number}
 */
export function dueAt(job, item, now) {
  const middle = job.page.program?.nights[item.night] ?? item.ms;
  const planned = aimIn(job, item.target, item.ms);
  if (!planned) return item.ms;
  let ms = Math.abs(now - middle) < DAY_MS / 2 ? item.ms : now;
  for (let step = 0; step < 3; step++) {
    const turn = wrap180(planned.hourAngle - (aimIn(job, item.target, ms) ?? planned).hourAngle);
    ms += (turn / 360.5) * DAY_MS;
  }
  return ms;
}

/**
 * The moment of a step's event, while that can still be had. A missed one is a free pointing.
 * @type {(job: Job, step: {item?: number}, now: number) => number | null}
 */
export function eventAt(job, { item: k = -1 }, now) {
  const item = job.page.program?.items[k];
  const due = item?.timed ? dueAt(job, item, now) : null;
  return due !== null && now < due + GRACE_MS ? due : null;
}

/** @type {(job: Job, step: {item?: number}, now: number) => boolean} */
export const isOnTime = (job, step, now) => (eventAt(job, step, now) ?? Infinity) - now < GRACE_MS;

/**
 * Whether a star or a planet stands so near the risen Sun that a telescope may stray onto it.
 * @type {(job: Job, name: string | undefined, ms: number) => boolean}
 */
export function isNearSun(job, name, ms) {
  const [aim, sun] = [name, SUN].map((target) => aimIn(job, target, ms));
  if (!aim || !sun || name === SUN || sun.zenith > 91) return false;
  const near =
    cos(aim.zenith) * cos(sun.zenith) +
    sin(aim.zenith) * sin(sun.zenith) * cos(aim.azimuth - sun.azimuth);
  return near > cos(NEAR_SUN);
}

/**
 * The label for a set that the observer adds.
 * @type {(job: Job) => string}
 */
export function newSet(job) {
  const taken = [
    ...(job.page.program?.items ?? []),
    ...job.entries.filter(({ kind }) => kind === "reading"),
  ];
  return String(Math.max(0, ...taken.map(({ set }) => Number(set) || 0)) + 1);
}
