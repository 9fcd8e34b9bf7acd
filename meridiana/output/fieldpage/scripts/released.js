// Jobs that another page stored: one of an earlier release, or of another program.

import { MARK } from "./job.js";
import { readCoordinate } from "./values.js";

/** @import {Entry, Page} from "./types.js" */

/**
 * An entry of the first release, which kept a night in one value: {entries, draft}.
 * @typedef {object} FirstEntry
 * @property {string} kind
 * @property {number} ms
 * @property {number} [item]
 * @property {number} [extra] Of a mark beside the program: even in face left, and odd in face right.
 * @property {number[]} [values]
 * @property {string[]} [written]
 * @property {string[]} [typed] Of the draft.
 * @property {number} [seconds] The clock's correction.
 */

export const UNNAMED = "?";

// The accuracies that the released pages assumed, and did not store.
const [PLANNED_ARCSEC, PLANNED_TIMING_S, UNPLANNED_TIMING_S] = [2, 0.1, 0.2];

/**
 * A night of the first release as a job. Only its own page knew its station and its stars.
 * @type {(log: {entries: FirstEntry[], draft: FirstEntry | null}, id: string, page: Page) => Entry[]}
 */
export function ofFirstRelease({ entries, draft }, id, page) {
  const timed = [...entries, ...(draft ? [draft] : [])].filter(({ ms }) => ms);
  if (!timed.length) return [];
  const { station, latitude, longitude, height, vertical, image, wanted } = page.settings;
  const settings = {
    station,
    latitude,
    longitude,
    height,
    vertical,
    image,
    accuracy: page.program ? page.settings.accuracy : String(PLANNED_ARCSEC),
    wanted,
    observer: "",
    angles: unitRead(timed),
    offsetMs: page.settings.offsetMs ?? 0,
    body: "",
  };
  const job = { id: "first", job: "", kind: "job", ms: timed[0].ms, settings, unconfirmed: true };
  return [job, ...timed.map(converted)].map(
    (entry, order) => /** @type {Entry} */ ({ ...entry, page: id, order, revision: 1 }),
  );
}

/** @param {FirstEntry} entry */
function converted({ kind, ms, item, extra, values, written, typed, seconds }) {
  const common = { id: `${kind}-${ms}`, job: "first", kind, ms, typed: written ?? typed ?? [] };
  if (kind === "clock") return { ...common, values: values && [seconds], typed: typed ?? [] };
  if (kind === "weather") return { ...common, values };
  const isMark = extra !== undefined || values?.length === 1;
  // A program opened with the mark in face left, then right. The readings tell the other faces.
  const place = extra ?? (isMark && Number(item) < 2 ? item : undefined);
  const face = place === undefined ? undefined : "LR"[place % 2];
  return { ...common, values, target: isMark ? MARK : UNNAMED, face };
}

/** The circles' unit, from a reading as it was written and in degrees. @param {FirstEntry[]} entries */
function unitRead(entries) {
  const read = entries.find(({ kind, values }) => kind === "reading" && values?.[0]);
  const turn = (360 * Number(read?.written?.[0])) / Number(read?.values?.[0]);
  return { 400: "gon", 6400: "mil" }[Math.round(turn)] ?? "degrees";
}

/**
 * What a job keeps of its page, so that any later page can write its book.
 * @type {(page: Page) => NonNullable<Entry["context"]>}
 */
export const contextOf = ({ program, keys, air, priors }) => ({ program, keys, air, priors });

/**
 * The page as a job needs it. This one's program and keys serve another's job only if they fit it.
 * @type {(job: Entry, entries: Entry[], page: Page) => Page}
 */
export function pageFor(job, entries, page) {
  if (job.page === page.id) return page;
  const { context, settings } = job;
  if (context) return { ...page, ...context, priors: { ...page.priors, ...context.priors } };
  const planned = entries.filter(({ kind, item }) => kind === "reading" && item !== undefined);
  const fits = (/** @type {Entry} */ { item = -1, target, set }) => {
    const line = page.program?.items[item];
    return line && line.target === target && line.set === set;
  };
  const isHere = /** @type {const} */ (["latitude", "longitude"]).every((name) => {
    const points = name === "latitude" ? "NS" : "EW";
    const [its, ours] = [settings, page.settings].map((own) =>
      readCoordinate(own?.[name] ?? "", points),
    );
    return its?.degrees === ours?.degrees;
  });
  if (isHere && planned.length && planned.every(fits)) return page;
  const asPlanned = page.program ? page.priors.timing : PLANNED_TIMING_S;
  const timing = job.page === "page" ? UNPLANNED_TIMING_S : asPlanned;
  return {
    ...page,
    program: null,
    air: null,
    keys: [
      ["format", "1"],
      ["time accuracy", `${timing} s`],
    ],
    priors: {
      ...page.priors,
      timing,
      stated: null,
      clock: null,
      level: null,
      personal: [0, page.priors.personal[1]],
    },
  };
}
