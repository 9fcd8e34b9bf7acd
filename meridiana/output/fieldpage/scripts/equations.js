// The observation equations: the model of `reduce`, linearised once.

import { SIDEREAL_RATE } from "./almanac.js";
import { ARCSEC, cos, sin, wrap180 } from "./angles.js";
import { drift } from "./sky.js";

/** @import {Pointing} from "./types.js" */

/**
 * Observed less computed, in arcseconds on the sky, and its slope for each unknown.
 * @typedef {{pointing: Pointing, miss: number, slopes: Record<string, number>, sigma: number}} Equation
 */

/**
 * The equation of each circle that was read, about a first orientation and azimuth of the mark.
 * `hours` are from the middle of the job.
 * @type {(pointing: Pointing, latitude: number, orientation: number, mark: number, hours: number) => (Equation | null)[]}
 */
export function circleEquations(pointing, latitude, orientation, mark, hours) {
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
    ...(aim ? {} : { [`mark ${pointing.mark}`]: 1 }),
    drift: -sin(z) * hours,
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
