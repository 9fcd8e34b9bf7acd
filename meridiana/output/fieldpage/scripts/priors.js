// What is known beforehand: the priors of `reduce`, for the book that this page writes.

import { UNKNOWN_SIGMA } from "./adjustment.js";
import { personalEquation, standing } from "./job.js";
import { readCoordinate } from "./values.js";

/** @import {ByName} from "./adjustment.js" */
/** @import {Job} from "./types.js" */

const METRES_PER_ARCSEC = 30.9;

/** @type {(job: Job) => ByName} */
export function priorsOf(job) {
  const { settings } = job;
  const { priors, program, air } = job.page;
  const coarseness = Math.max(1, Number(settings.accuracy) / priors.coarse);
  /** @type {(name: "latitude" | "longitude") => number} */
  const position = (name) => {
    if (program?.goals.includes(name)) return UNKNOWN_SIGMA;
    if (settings.gnssMetres) {
      return Math.hypot(priors.position, settings.gnssMetres / METRES_PER_ARCSEC);
    }
    const rough = readCoordinate(settings[name], name === "latitude" ? "NS" : "EW")?.rough;
    return priors.stated ?? (rough ? priors.roughPosition : priors.position);
  };
  const checked = standing(job, "clock").length ? priors.checkedClock : priors.uncheckedClock;
  const hasWeather = air || standing(job, "weather").length;
  const [lean] = leansOf(job);
  return {
    ...Object.fromEntries(
      Object.entries(priors.instrument).map(([name, sigma]) => [name, sigma * coarseness]),
    ),
    latitude: position("latitude"),
    longitude: position("longitude"),
    clock: priors.clock ?? checked,
    personal: personalEquation(job)[1],
    tiltNorth: lean,
    tiltEast: lean,
    refraction: hasWeather ? priors.refraction : priors.guessedRefraction,
  };
}

/**
 * The standard error of the lean that reaches the horizontal circle, and the vertical one.
 * @type {(job: Job) => number[]}
 */
export function leansOf({ settings, page: { priors } }) {
  const lean = Number(settings.levelled) || priors.level || Number(settings.accuracy);
  const left = Math.min(lean, priors.compensated);
  return { dual: [left, left], single: [lean, left] }[settings.compensator ?? ""] ?? [lean, lean];
}
