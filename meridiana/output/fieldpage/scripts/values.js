// Values as they are typed, shown and written. Each reader gives null for what it cannot take.

import { wrap180, wrap360 } from "./angles.js";

/** @type {Record<string, {turn: number, places: number}>} */
const DECIMAL_UNITS = { gon: { turn: 400, places: 4 }, mil: { turn: 6400, places: 3 } };

const twoDigits = (/** @type {number} */ value) => String(value).padStart(2, "0");

/** @type {(typed: string, least: number, most: number) => number | null} */
export function readNumber(typed, least, most) {
  const text = typed.trim().replace(",", ".").replace("−", "-");
  return /^-?\d+\.?\d*$/.test(text) && +text >= least && +text <= most ? +text : null;
}

/**
 * 123.45067, as on a calculator, or 123 45 06.7; below a limit.
 * @type {(typed: string, limit: number) => number | null}
 */
export function readSexagesimal(typed, limit) {
  const text = typed.trim().replace(",", ".");
  const packed = /^(\d{1,3})(?:\.(\d*))?$/.exec(text);
  let parts = /^(\d{1,3})[ :°]+(\d\d?)[ :'′]+(\d\d?(?:\.\d+)?)["″]?$/.exec(text)?.slice(1);
  if (packed) {
    const digits = (packed[2] ?? "").padEnd(4, "0");
    parts = [packed[1], digits.slice(0, 2), `${digits.slice(2, 4)}.${digits.slice(4)}`];
  }
  if (!parts) return null;
  const [whole, minutes, seconds] = parts.map(Number);
  return whole < limit && minutes < 60 && seconds < 60
    ? whole + minutes / 60 + seconds / 3600
    : null;
}

export const turnOf = (/** @type {string} */ unit) => DECIMAL_UNITS[unit].turn;

/** @type {(typed: string, unit: string) => number | null} */
export function readCircle(typed, unit) {
  const turn = DECIMAL_UNITS[unit]?.turn;
  if (!turn) return readSexagesimal(typed, 360);
  const value = readNumber(typed, 0, turn);
  return value === null ? null : (value * 360) / turn;
}

/**
 * Decimal degrees, or degrees, minutes and seconds, with a sign or a letter.
 * `rough` is whether it goes only to the minute, or to two decimals.
 * @param {string} typed
 * @param {"NS" | "EW"} points
 */
export function readCoordinate(typed, points) {
  const text = typed.toUpperCase().replaceAll(",", ".").replace("−", "-").replace("O", "W").trim();
  const found = /^([-+NSEW]?) *(\d[\d.]*(?:[ °º:'′]+\d[\d.]*){0,2})[ °º'′"″]*([NSEW]?)$/.exec(text);
  if (!found) return null;
  const [, before, body, after] = found;
  const side = before + after;
  const parts = body.split(/[ °º:'′]+/);
  const size = parts.reduce((total, part, k) => total + Number(part) / 60 ** k, 0);
  const tidy = parts.every(
    (part, k) => (k === parts.length - 1 || !part.includes(".")) && (!k || +part < 60),
  );
  if (
    !tidy ||
    !["", "+", "-", ...points].includes(side) ||
    !(size <= (points === "NS" ? 90 : 180))
  ) {
    return null;
  }
  const negative = side === "-" || side === points[1];
  return {
    degrees: negative ? -size : size,
    written: `${parts.join(" ")}${parts.length === 1 ? "°" : ""} ${points[+negative]}`,
    rough: /^\d+( \d+|\.\d{0,2})?$/.test(parts.join(" ")),
  };
}

/**
 * Whole units, minutes and seconds, rounded so that 60 never shows.
 * @type {(value: number, decimals: number, turn?: number) => string[]}
 */
export function splitSexagesimal(value, decimals, turn = Infinity) {
  const scale = 10 ** decimals;
  const ticks = Math.round(Math.abs(value) * 3600 * scale) % (turn * 3600 * scale);
  const minutes = Math.floor(ticks / (60 * scale));
  const seconds = ((ticks % (60 * scale)) / scale).toFixed(decimals);
  return [
    String(Math.floor(minutes / 60)),
    twoDigits(minutes % 60),
    seconds.padStart(decimals ? decimals + 3 : 2, "0"),
  ];
}

/**
 * A direction in the instrument's unit, about as fine as `decimals` of an arcsecond.
 * @type {(degrees: number, unit: string, decimals?: number) => string}
 */
export function circleText(degrees, unit, decimals = 0) {
  if (unit in DECIMAL_UNITS) {
    const { turn, places } = DECIMAL_UNITS[unit];
    return (+((wrap360(degrees) * turn) / 360).toFixed(places + decimals) % turn).toFixed(
      places + decimals,
    );
  }
  const [whole, minutes, seconds] = splitSexagesimal(wrap360(degrees), decimals, 360);
  return `${whole}°${minutes}′${seconds}″`;
}

/**
 * The quadrant bearing, as S, 22°06′20″ and E.
 * @type {(azimuth: number) => string[]}
 */
export function bearingOf(azimuth) {
  const east = wrap180(azimuth);
  const isNorth = Math.abs(east) <= 90;
  const angle = isNorth ? Math.abs(east) : 180 - Math.abs(east);
  return [isNorth ? "N" : "S", circleText(angle, "degrees"), east < 0 ? "W" : "E"];
}

/**
 * The size of an error or a difference, in the instrument's unit.
 * @type {(arcsec: number, unit: string) => string}
 */
export function smallText(arcsec, unit) {
  const size = Math.abs(arcsec);
  if (unit === "gon" && size < 324) return `${(size / 3.24).toFixed(1)} mgon`;
  if (unit in DECIMAL_UNITS) return `${circleText(size / 3600, unit)} ${unit}`;
  return size < 59.95 ? `${size.toFixed(1)}″` : circleText(size / 3600, unit).replace(/^0°0?/, "");
}

/**
 * With the true minus sign, which keeps a spreadsheet from taking the cell for a formula.
 * @type {(value: number, decimals: number) => string}
 */
export const signedText = (value, decimals) => value.toFixed(decimals).replace("-", "−");

/**
 * The date, and the time to 0.01 s, in the book's zone whatever the phone's own.
 * @type {(ms: number, offsetMs: number | null) => {date: string, time: string}}
 */
export function stampText(ms, offsetMs) {
  const text = new Date(Math.round((ms + (offsetMs ?? 0)) / 10) * 10).toISOString();
  return { date: text.slice(0, 10), time: text.slice(11, 22) };
}

/** @param {number} offsetMs */
export function zoneText(offsetMs) {
  const [hours, minutes, seconds] = splitSexagesimal(offsetMs / 3600000, 0);
  return `UTC${offsetMs < 0 ? "-" : "+"}${hours.padStart(2, "0")}:${minutes}${+seconds ? `:${seconds}` : ""}`;
}

/** @param {number} ms Left until the moment. */
export function countdownText(ms) {
  const [hours, minutes, seconds] = splitSexagesimal(Math.ceil(ms / 1000) / 3600, 0);
  return `${ms > 0 ? "−" : "+"}${+hours ? `${hours}:${minutes}` : +minutes}:${seconds}`;
}
