// The job as a field book that `meridiana reduce` takes unchanged.

import { lastOf } from "./arrays.js";
import { gridOf, UTM } from "./grid.js";
import { clockCorrectionOf, MARK, pointingsOf, standing } from "./job.js";
import { UNNAMED } from "./released.js";
import { measureText } from "./units.js";
import { circleText, readCoordinate, signedText, stampText, zoneText } from "./values.js";

/** @import {Entry, Job, Pointing} from "./types.js" */

const COMMENT = "#";
const BOOK_COLUMNS =
  "set,method,setup,target,limb,side,face,date,time,horizontal,vertical,pressure,temperature".split(
    ",",
  );

/**
 * Quoted if need be, and guarded against being run as a formula.
 * @param {string} text
 */
function csvCell(text) {
  const guarded = /^\s*([-=+@#']|\/\/)/.test(text) ? `'${text}` : text;
  return /[",;\t\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/**
 * A function that spells a name, or the value of a key or a column, in the page's language.
 * @param {Record<string, Record<string, string>>} spellings
 * @returns {(of: string, text: string) => string}
 */
function speller(spellings) {
  return (of, text) => {
    const words = new Map(Object.entries(spellings[of] ?? {}));
    if (of === "target" && text.startsWith(`${MARK}:`))
      return (words.get(MARK) ?? MARK) + text.slice(MARK.length);
    const isList = of === "limb" || of === "solve";
    return (isList ? text.split(" ") : [text]).map((word) => words.get(word) ?? word).join(" ");
  };
}

/** @type {(job: Job) => {name: string, text: string}} */
export function bookOf(job) {
  const pointings = pointingsOf(job);
  const { date, time } = stampText(
    pointings[0]?.entry.ms ?? job.entries[0].ms,
    job.settings.offsetMs,
  );
  const spelt = speller(job.page.spellings);
  const lines = [
    ...keyLines(job, pointings, date).map(([key, value, ...more]) => [
      spelt("keys", key),
      spelt(key, value),
      ...more,
    ]),
    [],
    BOOK_COLUMNS.map((name) => spelt("columns", name)),
    ...rowLines(job, pointings).map((cells) =>
      cells[0] === COMMENT ? cells : cells.map((cell, k) => spelt(BOOK_COLUMNS[k], cell)),
    ),
  ];
  return {
    name: `meridiana-${date}-${time.slice(0, 5).replace(":", "")}.csv`,
    text: lines
      .map((cells) => `${cells[0] === COMMENT ? cells.join(" ") : cells.map(csvCell).join(",")}\n`)
      .join(""),
  };
}

/** @type {(job: Job, pointings: Pointing[], date: string) => string[][]} */
function keyLines(job, pointings, date) {
  const { settings, page } = job;
  const offsetMs = settings.offsetMs ?? 0;
  const targets = new Set(pointings.map(({ entry }) => entry.target));
  // A few stars more, and all that they give is found.
  const areFew = targets.size <= 3 && (!targets.has(UNNAMED) || Boolean(settings.body));
  const forAzimuth = targets.has(MARK) && areFew;
  const [late, sigma] = lastOf(standing(job, "personal"))?.values?.map(Number) ?? [];
  const { instrument, compensator, levelled, clockSource, licence } = settings;
  /** @type {Record<string, string | false | undefined>} The page's key stands unless this is text. */
  const own = {
    station: settings.station,
    observer: settings.observer,
    licence,
    job: settings.job,
    instrument,
    compensator,
    "level accuracy": levelled,
    "clock source": clockSource,
    crs: settings.grid === UTM ? (gridOf(job)?.code ?? "") : settings.grid,
    latitude: readCoordinate(settings.latitude, "NS")?.written,
    longitude: readCoordinate(settings.longitude, "EW")?.written,
    height: measureText(job.station.height, "length", settings.units),
    position: Boolean(settings.gnssMetres) && "geodetic",
    "position accuracy": Boolean(settings.gnssMetres) && `${settings.gnssMetres} m`,
    solve: page.program ? page.program.goals.join(" ") : forAzimuth && "azimuth",
    date,
    zone: zoneText(offsetMs),
    "angle accuracy": settings.accuracy,
    "personal equation": sigma !== undefined && `${signedText(late, 3)} +/- ${sigma.toFixed(3)} s`,
    angles: settings.angles,
    vertical: settings.vertical,
  };
  const noted = standing(job, "weather").length ? ["pressure", "temperature"] : [];
  const passedOn = page.keys.filter(
    ([key]) => typeof own[key] !== "string" && !noted.includes(key),
  );
  const checks = standing(job, "clock").map((check) => {
    const when = stampText(check.ms, offsetMs);
    return [
      "clock correction",
      `${signedText(clockCorrectionOf(job, check), 2)} s`,
      `${when.date} ${when.time}`,
    ];
  });
  return [
    ...passedOn,
    ...Object.entries(own).flatMap(([key, value]) => (value ? [[key, value]] : [])),
    ...checks,
  ];
}

/** @type {(job: Job, pointings: Pointing[]) => string[][]} */
function rowLines(job, pointings) {
  const { angles, offsetMs } = job.settings;
  const severalSetups = pointings.some(({ setup }) => setup > 1);
  // A note of the weather goes on the next row; one that comes after them all, on the last.
  const weather = new Map(
    standing(job, "weather").map(({ order, values, units }) => [
      pointings.find(({ entry }) => entry.order > order) ?? lastOf(pointings),
      /** @type {const} */ (["pressure", "temperature"]).map((measure, k) =>
        measureText(Number(values?.[k]), measure, units, true),
      ),
    ]),
  );
  return pointings.map((pointing) => {
    const { entry, setup, sign } = pointing;
    const [right, down] = entry.limb ?? [0, 0];
    const limb = `${["upper", "", "lower"][down + 1]} ${["left", "", "right"][right + 1]}`.trim();
    const circles = [0, 1].map((k) => {
      const value = entry.values?.[k] ?? null;
      return value === null ? "" : circleText(value, angles, 2).replace(/[°′″]/g, " ").trim();
    });
    const air = weather.get(pointing);
    const { date, time } = stampText(entry.ms, offsetMs);
    const { method, side } = methodOf(job, entry);
    const cells = [
      entry.set ?? "",
      method,
      severalSetups ? String(setup) : "",
      targetOf(job, entry),
      limb,
      side,
    ];
    const face = sign > 0 ? "L" : "R";
    cells.push(entry.face ? face : "", date, time, ...circles, ...(air ?? ["", ""]));
    // The time alone, of an event whose set was broken, is no observation: it stays as a comment.
    // Where the program is not known, it stays a row, for its method to be filled in.
    const isRow = method || circles.some(Boolean) || !job.page.program;
    return isRow ? cells : [COMMENT, ...cells.filter(Boolean)];
  });
}

/** @type {(job: Job, entry: Entry) => string} */
function targetOf({ settings }, { target = "", mark = 0 }) {
  if (target === UNNAMED) return settings.body || UNNAMED;
  const name = target === MARK && settings.marks?.[mark];
  return name ? `${MARK}:${name}` : target;
}

/**
 * The planned method, if the row and its set were observed as that method needs; else none.
 * @type {(job: Job, entry: Entry) => {method: string, side: string}}
 */
function methodOf(job, entry) {
  const { program } = job.page;
  const item = program?.items[entry.item ?? -1];
  if (!program || !item?.method) return { method: "", side: "" };
  const { needs, fewest } = program.methods[item.method];
  const fits = (/** @type {Entry} */ { values = [], onTime }) => {
    /** @type {Record<string, boolean>} */
    const read = {
      time: true,
      horizontal: typeof values[0] === "number",
      vertical: typeof values[1] === "number",
    };
    return (onTime || !item.timed) && needs.some((need) => need.every((name) => read[name]));
  };
  const inSet = standing(job, "reading").filter(
    (other) => other.item !== undefined && other.set === item.set,
  );
  const whole =
    fits(entry) && new Set(inSet.filter(fits).map((other) => other.item)).size >= fewest;
  return whole
    ? { method: item.method, side: item.timed ? item.side : "" }
    : { method: "", side: "" };
}
