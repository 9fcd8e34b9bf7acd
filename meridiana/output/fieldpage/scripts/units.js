// Lengths, pressures and temperatures, which are typed and shown in the observer's units.

import { readNumber, signedText } from "./values.js";

/**
 * A value in metres, hPa or °C is (typed − zero) × size.
 * @typedef {{name: string, written?: string, size: number, zero?: number, decimals: number}} Unit
 * @typedef {"length" | "pressure" | "temperature"} Measure
 */

/** @type {Record<string, Record<Measure, Unit>>} */
const UNITS = {
  metric: {
    length: { name: "m", size: 1, decimals: 1 },
    pressure: { name: "hPa", size: 1, decimals: 1 },
    temperature: { name: "°C", written: "C", size: 1, decimals: 1 },
  },
  us: {
    length: { name: "ft", size: 0.3048, decimals: 1 },
    pressure: { name: "inHg", size: 33.8639, decimals: 2 },
    temperature: { name: "°F", written: "F", size: 5 / 9, zero: 32, decimals: 1 },
  },
};

/** The least and the greatest that a book takes, in metres, hPa and °C. */
export const RANGES = { length: [-500, 9000], pressure: [250, 1100], temperature: [-90, 60] };

/** @type {(measure: Measure, units?: string) => Unit} */
export const unitOf = (measure, units = "metric") => UNITS[units][measure];

/** @type {(value: number, unit: Unit) => number} */
export const inUnit = (value, { size, zero = 0 }) => value / size + zero;

/**
 * In metres, hPa or °C; null if it is no number, or out of range.
 * @type {(typed: string, measure: Measure, units?: string, range?: number[]) => number | null}
 */
export function readMeasure(typed, measure, units, [least, most] = RANGES[measure]) {
  const unit = unitOf(measure, units);
  const value = readNumber(typed, inUnit(least, unit), inUnit(most, unit));
  return value === null ? null : (value - (unit.zero ?? 0)) * unit.size;
}

/** @type {(value: number, measure: Measure, units?: string, inBook?: boolean) => string} */
export function measureText(value, measure, units, inBook = false) {
  const unit = unitOf(measure, units);
  return `${signedText(inUnit(value, unit), unit.decimals)} ${(inBook && unit.written) || unit.name}`;
}

/**
 * The whole numbers between which a value must be typed.
 * @type {(measure: Measure, units?: string) => {unit: string, least: string, most: string}}
 */
export function rangeOf(measure, units) {
  const unit = unitOf(measure, units);
  const [least, most] = RANGES[measure].map((value) => inUnit(value, unit));
  return {
    unit: unit.name,
    least: signedText(Math.ceil(least), 0),
    most: String(Math.floor(most)),
  };
}
