// Each pointing's own azimuth of a mark, and the sets, as a reduction by hand gives them.

import { leftOf } from "./adjustment.js";
import { ARCSEC, mean, sin, wrap360 } from "./angles.js";
import { distinct } from "./arrays.js";

/** @import {ByName} from "./adjustment.js" */
/** @import {Equation} from "./equations.js" */
/** @import {Pointing} from "./types.js" */

/** @typedef {{pointing: Pointing, azimuth: number, residual: number, used: boolean}} Shot */
/** @typedef {{label: string, faces: (number | null)[], azimuth: number}} SetValue */
/**
 * A horizontal reading less the computed one, in arcseconds, with the axes' errors left in.
 * @typedef {{pointing: Pointing, miss: number, used: boolean}} Direction
 */

/**
 * What is left of a reading, in arcseconds of its circle.
 * @type {(equation: Equation, values: ByName) => number}
 */
export function onCircle(equation, values) {
  const isHorizontal = "collimation" in equation.slopes;
  return leftOf(equation, values) / (isHorizontal ? sin(equation.pointing.aim?.zenith ?? 90) : 1);
}

/**
 * A direction's miss, with its time corrected by the zenith distance as far as their weights allow.
 * `speed` is the angle accuracy over that of the time.
 * @type {(across: Equation, down: Equation | null, values: ByName, speed: number) => number}
 */
export function directionMiss(across, down, values, speed) {
  const seconds = down
    ? (leftOf(down, values) * down.slopes.clock) / (down.slopes.clock ** 2 + speed ** 2)
    : 0;
  const retimed = { ...across, miss: across.miss - across.slopes.clock * seconds };
  return onCircle(retimed, { ...values, collimation: 0, trunnion: 0 });
}

const averageMiss = (/** @type {Direction[]} */ some) => mean(some.map(({ miss }) => miss));

/**
 * A shot takes the mean of the mark's readings in its own face; failing those, in the other.
 * @type {(sky: Direction[], ofMark: Direction[], azimuth: number) => Shot[]}
 */
export const shotsOf = (sky, ofMark, azimuth) =>
  sky.flatMap(({ pointing, miss, used }) => {
    const inSetup = ofMark.filter((each) => each.pointing.setup === pointing.setup);
    const inFace = inSetup.filter((each) => each.pointing.sign === pointing.sign);
    const residual = averageMiss(inFace.length ? inFace : inSetup) - miss;
    const shot = { pointing, azimuth: wrap360(azimuth + residual * ARCSEC), residual, used };
    return inSetup.length ? [shot] : [];
  });

/**
 * Each face against the mark in that face, so that the axes' errors show.
 * @type {(sky: Direction[], ofMark: Direction[], azimuth: number) => SetValue[]}
 */
export function setsOf(sky, ofMark, azimuth) {
  const nameOf = (/** @type {Direction} */ { pointing }) =>
    `${pointing.setup} ${pointing.entry.set}`;
  const whole = (/** @type {number} */ offset) => wrap360(azimuth + offset * ARCSEC);
  return distinct(sky.map(nameOf)).flatMap((name) => {
    const own = sky.filter((each) => nameOf(each) === name);
    const { setup, entry } = own[0].pointing;
    const marks = ofMark.filter(({ pointing }) => pointing.setup === setup);
    const offsets = [1, -1].map((sign) => {
      const [stars, inFace] = [own, marks].map((some) =>
        some.filter(({ pointing }) => pointing.sign === sign),
      );
      const inSet = inFace.filter((each) => nameOf(each) === name);
      return stars.length && inFace.length
        ? averageMiss(inSet.length ? inSet : inFace) - averageMiss(stars)
        : null;
    });
    const known = offsets.filter((offset) => offset !== null);
    const faces = offsets.map((offset) => (offset === null ? null : whole(offset)));
    return known.length ? [{ label: entry.set ?? "", faces, azimuth: whole(mean(known)) }] : [];
  });
}
