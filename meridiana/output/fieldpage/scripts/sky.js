// From an apparent place to where the telescope points, as catalogs/sky.py does it.

import {
  apparentPlace,
  earthAt,
  instantOf,
  refractionConstants,
  SIDEREAL_RATE,
} from "./almanac.js";
import { ARCSEC, atan2, cos, RADIAN, sin, tan, wrap180, wrap360 } from "./angles.js";

/** @import {Aim, Air, Almanac, Station, Target} from "./types.js" */

const AU_M = 149597870700;
const LIGHT_M_PER_S = 299792458;
const SEMI_MAJOR_M = 6378137;
const ECCENTRICITY_SQUARED = 6.69437999e-3;
const SERIES_LIMIT = 85; // the zenith distance past which Bennett's curve carries refraction on

/**
 * The position triangle: the azimuth and the zenith distance without air.
 * @type {(latitude: number, hourAngle: number, declination: number) => number[]}
 */
function horizontal(latitude, hourAngle, declination) {
  const east = -cos(declination) * sin(hourAngle);
  const north =
    sin(declination) * cos(latitude) - cos(declination) * cos(hourAngle) * sin(latitude);
  const up = sin(declination) * sin(latitude) + cos(declination) * cos(hourAngle) * cos(latitude);
  return [wrap360(atan2(east, north)), atan2(Math.hypot(east, north), up)];
}

/**
 * A place of the date as the station sees it: with polar motion, parallax and diurnal aberration.
 * @param {{sidereal: number, x: number, y: number}} earth
 * @param {Station} station
 * @param {number[]} place
 * @param {boolean} near The place is in au, and not only a direction.
 */
export function localize(earth, { latitude, longitude, height }, place, near) {
  const [c, s, poleX, poleY] = [
    cos(earth.sidereal),
    sin(earth.sidereal),
    earth.x / RADIAN,
    earth.y / RADIAN,
  ];
  const [u, v, w] = [c * place[0] + s * place[1], c * place[1] - s * place[0], place[2]];
  const fixed = [u + poleX * w, v - poleY * w, w - poleX * u + poleY * v];

  const normal = SEMI_MAJOR_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin(latitude) ** 2);
  const fromAxis = (normal + height) * cos(latitude);
  const up = (normal * (1 - ECCENTRICITY_SQUARED) + height) * sin(latitude);
  const site = [fromAxis * cos(longitude), fromAxis * sin(longitude), up];
  const [x, y, z] = fixed.map((part, k) => part - (near ? site[k] / AU_M : 0));

  const distance = Math.hypot(x, y, z);
  const spin = (SIDEREAL_RATE / RADIAN / LIGHT_M_PER_S) * distance;
  const [seenX, seenY] = [x - spin * site[1], y + spin * site[0]];
  const hourAngle = wrap180(longitude - atan2(seenY, seenX));
  const [azimuth, zenith] = horizontal(latitude, hourAngle, atan2(z, Math.hypot(seenX, seenY)));
  return { azimuth, zenith, hourAngle, distance };
}

/**
 * Degrees by which the air lifts what stands at a true zenith distance.
 * @type {(constants: number[], zenith: number) => number}
 */
function refractionAt([a, b], zenith) {
  const bennett = (/** @type {number} */ z) => 60 / tan(90 - z + 7.31 / (94.4 - z));
  let lift = 0;
  for (let step = 0; step < 8; step++) {
    const tangent = tan(Math.min(zenith - lift, SERIES_LIMIT));
    const beyond =
      bennett(Math.min(Math.max(zenith - lift, SERIES_LIMIT), 91)) - bennett(SERIES_LIMIT);
    lift = ((a + b * tangent ** 2) * tangent + (beyond * a) / 58) * ARCSEC;
  }
  return lift;
}

/**
 * Where the wires touch a target, or its limbs, at a moment of UTC.
 * @type {(almanac: Almanac, station: Station, air: Air, target: Target, ms: number, limb?: number[]) => Aim}
 */
export function aimAt(almanac, station, air, target, ms, [right, down] = [0, 0]) {
  const instant = instantOf(almanac, ms);
  const place = apparentPlace(almanac, target, instant);
  const seen = localize(earthAt(almanac, instant), station, place, Boolean(target.radiusAu));
  const radius = (target.radiusAu ?? 0) / seen.distance;
  const aside = Math.asin(Math.min(radius / (sin(seen.zenith) || 1), 1)) * RADIAN;
  const zenith = seen.zenith + down * Math.asin(radius) * RADIAN;
  const refraction = refractionAt(refractionConstants(almanac, air), zenith);
  const azimuth = wrap360(seen.azimuth + right * aside);
  return { azimuth, zenith: zenith - refraction, refraction, hourAngle: seen.hourAngle };
}

/**
 * How far a target moves across and down, on the sky, for a unit of hour angle.
 * @type {(latitude: number, aim: {azimuth: number, zenith: number}) => number[]}
 */
export function drift(latitude, { azimuth, zenith }) {
  const across = sin(latitude) * sin(zenith) - cos(latitude) * cos(azimuth) * cos(zenith);
  return [across, -cos(latitude) * sin(azimuth)];
}

/**
 * The International Standard Atmosphere.
 * @type {(height: number) => Air}
 */
export function standardAir(height) {
  const cooling = 0.0065 * height;
  return { pressure: 1013.25 * (1 - cooling / 288.15) ** 5.25588, temperature: 15 - cooling };
}
