// The numeric pad, which takes a pointing's readings, the weather, or the time of a signal.

import { ARCSEC, sin, wrap180 } from "./angles.js";
import { lastOf } from "./arrays.js";
import {
  aimIn,
  corrected,
  inFaceLeft,
  inSetupOf,
  MARK,
  markDirections,
  marksOf,
  orientations,
  standing,
} from "./job.js";
import { byId, deafen, fieldById, onTap, say, SCREENS, show, write } from "./screens.js";
import { jobEntry, limbText, mend, theJob, thePointings, titleOf } from "./state.js";
import { DAY_MS } from "./types.js";
import { rangeOf, readMeasure, unitOf } from "./units.js";
import {
  circleText,
  readCircle,
  readSexagesimal,
  signedText,
  smallText,
  stampText,
  turnOf,
} from "./values.js";

/** @import {Entry} from "./types.js" */

/** @typedef {{label: string, wanted: string, read: (typed: string) => number | null, echo?: (value: number) => string}} Field */
/**
 * `queries` are of an entry that has the typed values. `least` is how many fields must be filled.
 * @typedef {{title: string, fields: Field[], least: number, hint?: string, queries: (entry: Entry) => string[]}} Form
 */

const FAR = 0.25; // degrees on the sky from where the target stands: half the Sun's width
const FAR_BY_COMPASS = 5;
const CLOCK_JUMP_S = 1;

const inputs = [fieldById("field-0"), fieldById("field-1")];
/** `mending` holds the changes to a complete entry, which stays as it was until they are accepted. */
const pad = { id: "", active: 0, mending: /** @type {Partial<Entry> | null} */ (null) };

/** @param {Entry} entry */
export function openPad(entry) {
  Object.assign(pad, { id: entry.id, mending: entry.values ? {} : null });
  for (const [k, input] of inputs.entries()) input.value = entry.typed?.[k] ?? "";
  show("entry");
  activate(0);
}

const padEntry = () =>
  /** @type {Entry} */ ({ ...theJob().entries.find(({ id }) => id === pad.id), ...pad.mending });

/** @type {(entry: Entry) => Form} */
function formOf(entry) {
  const { angles, offsetMs } = theJob().settings;
  if (entry.kind === "weather") {
    const fields = /** @type {const} */ (["pressure", "temperature"]).map((measure) => ({
      label: `${say(measure)}, ${unitOf(measure, entry.units).name}`,
      wanted: say("rangeWanted", rangeOf(measure, entry.units)),
      read: (/** @type {string} */ typed) => readMeasure(typed, measure, entry.units),
    }));
    return { title: say("weather"), fields, least: 2, hint: say("weatherHint"), queries: () => [] };
  }
  if (entry.kind === "clock") {
    const shownMs = entry.ms + (offsetMs ?? 0);
    /** @type {Field} Its value is the clock's correction. */
    const field = {
      label: say("signal"),
      wanted: say("signalWanted"),
      read(typed) {
        const hours = readSexagesimal(typed, 24);
        return hours === null
          ? null
          : wrap180(15 * hours - ((shownMs % DAY_MS) / DAY_MS) * 360) * 240;
      },
      echo: (seconds) => stampText(entry.ms + 1000 * seconds, offsetMs).time.slice(0, 8),
    };
    return { title: say("clock"), fields: [field], least: 1, queries: clockQueries };
  }
  const fields = (entry.target === MARK ? ["horizontal"] : ["horizontal", "vertical"]).map(
    (circle) => ({
      label: say(circle),
      wanted:
        angles === "degrees"
          ? say("degreesWanted")
          : say("rangeWanted", { unit: angles, least: 0, most: turnOf(angles) }),
      read: (/** @type {string} */ typed) => readCircle(typed, angles),
      echo: (/** @type {number} */ value) => circleText(value, angles, 1),
    }),
  );
  const { program } = theJob().page;
  const method = program?.methods[program.items[entry.item ?? -1]?.method];
  const timeAlone = entry.onTime && method?.needs.some((need) => need.join() === "time");
  return {
    title: [
      titleOf(entry.target, entry.mark),
      entry.face && say(`face${entry.face}`),
      limbText(entry.limb),
    ]
      .filter(Boolean)
      .join(" · "),
    fields,
    least: timeAlone ? 0 : 1,
    hint: [angles === "degrees" && say("sexagesimalHint"), fields.length > 1 && say("emptyHint")]
      .filter(Boolean)
      .join(" "),
    queries: readingQueries,
  };
}

/** @type {(entry: Entry) => string[]} */
function clockQueries({ id, ms, values }) {
  const earlier = lastOf(
    standing(theJob(), "clock"),
    (check) => check.id !== id && Math.abs(check.ms - ms) < DAY_MS / 2,
  );
  const change = Number(values?.[0]) - Number(earlier?.values?.[0]);
  return Math.abs(change) > CLOCK_JUMP_S
    ? [say("clockJump", { seconds: signedText(change, 1) })]
    : [];
}

/**
 * Against the sky, and the circle's orientation by any of its last three readings.
 * @type {(entry: Entry) => string[]}
 */
function readingQueries(entry) {
  const job = theJob();
  const { direction, zenith } = inFaceLeft(job.settings, entry);
  const aim = aimIn(job, entry.target, corrected(job, entry.ms), entry.limb);
  const setup = entry.moved ? [] : inSetupOf(job, thePointings(), entry);
  const expected = aim
    ? orientations(setup).map((zero) => aim.azimuth - zero)
    : entry.target === MARK
      ? markDirections(setup, entry.mark ?? 0)
      : [];
  let limit = FAR / sin(aim?.zenith ?? 90);
  if (aim && job.page.program && !expected.length && !entry.moved) {
    expected.push(aim.azimuth - job.page.program.zero);
    limit += FAR_BY_COMPASS;
  }
  const across =
    direction === null
      ? []
      : expected.slice(-3).map((value) => Math.abs(wrap180(direction - value)));
  /** @type {[string, number, number][]} */
  const misses = [
    ["horizontal", across.length ? Math.min(...across) : 0, limit],
    ["vertical", aim && zenith !== null ? Math.abs(zenith - aim.zenith) : 0, FAR],
  ];
  const far = misses.filter(([, miss, most]) => miss > most);
  byId("moved").hidden = far.length !== 1 || far[0][0] !== "horizontal" || !setup.length;
  byId("another-mark").hidden = entry.target !== MARK;
  return far.map(([circle, miss]) =>
    say("far", { circle: say(circle), difference: smallText(miss / ARCSEC, job.settings.angles) }),
  );
}

const typedValues = () => formOf(padEntry()).fields.map(({ read }, k) => read(inputs[k].value));

SCREENS.entry = () => {
  const entry = padEntry();
  if (!pad.mending && (entry.values || entry.struck)) return show("watch"); // in another tab
  const { title, fields, hint = "" } = formOf(entry);
  write({
    "entry-title": title,
    "entry-time": stampText(entry.ms, theJob().settings.offsetMs).time,
  });
  for (const [k, value] of typedValues().entries()) {
    write({
      [`label-${k}`]: fields[k].label,
      [`shown-${k}`]: value === null ? "" : (fields[k].echo?.(value) ?? ""),
    });
  }
  byId("second").hidden = fields.length < 2;
  byId("minus").hidden = entry.kind !== "weather";
  byId("mending").hidden = !pad.mending || entry.kind !== "reading";
  byId("other-limb").hidden = !entry.limb?.some(Boolean);
  byId("other-mark").hidden = entry.target !== MARK || marksOf(theJob()).length < 2;
  return tell(hint);
};

/** @param {string} text */
function tell(text, isQuery = false) {
  write({ hint: text });
  byId("entry").classList.toggle("querying", isQuery);
}

/** @param {number} k */
function activate(k) {
  pad.active = k;
  for (const [n, input] of inputs.entries()) input.classList.toggle("active", n === k);
  inputs[k].focus();
}

/** A half-typed entry is stored too, since its moment cannot be had again. */
function noteTyping() {
  if (!pad.mending) mend(padEntry(), { typed: inputs.map(({ value }) => value) });
  SCREENS.entry();
}

/** @param {string} key */
function press(key) {
  const text = inputs[pad.active].value;
  /** @type {Record<string, string>} */
  const edits = { "⌫": text.slice(0, -1), "−": text[0] === "-" ? text.slice(1) : `-${text}` };
  inputs[pad.active].value = edits[key] ?? text + key;
  activate(pad.active);
  noteTyping();
}

function next() {
  const [form, values] = [formOf(padEntry()), typedValues()];
  const bad = values.findIndex((value, k) => value === null && inputs[k].value.trim());
  deafen("#pad"); // a quick typist is at the next digit already
  if (bad < 0 && pad.active + 1 < values.length) return activate(pad.active + 1);
  if (bad >= 0 || values.filter((value) => value !== null).length < form.least) {
    tell(bad < 0 ? say("missing") : `${form.fields[bad].label}: ${form.fields[bad].wanted}`);
    return activate(bad < 0 ? values.indexOf(null) : bad);
  }
  byId("moved").hidden = byId("another-mark").hidden = true;
  const queries = form.queries({ ...padEntry(), values });
  return queries.length ? tell(queries.join(" "), true) : accept();
}

/** @param {Partial<Entry>} more */
function accept(more = {}) {
  mend(padEntry(), {
    ...pad.mending,
    ...more,
    typed: inputs.map(({ value }) => value),
    values: typedValues(),
  });
  show(pad.mending ? "list" : "watch");
}

/** The reading is of the mark that lies that way; else of one not yet read, or of a new one. */
function takeAsAnotherMark() {
  const [job, entry] = [theJob(), { ...padEntry(), values: typedValues() }];
  const setup = inSetupOf(job, thePointings(), entry);
  const direction = Number(inFaceLeft(job.settings, entry).direction);
  const isNear = (/** @type {number} */ other) => Math.abs(wrap180(other - direction)) < FAR;
  const marks = marksOf(job);
  const mark =
    marks.find((k) => markDirections(setup, k).some(isNear)) ??
    marks.find((k) => !markDirections(setup, k).length) ??
    marks.length;
  const own = jobEntry();
  if (own && mark === marks.length) {
    const names = [...(job.settings.marks ?? [""]), String(mark + 1)];
    mend(own, { settings: { ...job.settings, marks: names } });
  }
  accept({ mark, steps: [] }); // the mark that was asked for is still to be read
}

/** @param {Partial<Entry>} changes */
function amend(changes) {
  pad.mending = { ...pad.mending, ...changes };
  SCREENS.entry();
}

for (const [k, input] of inputs.entries()) {
  input.addEventListener("input", noteTyping);
  input.addEventListener("focus", () => activate(k));
  input.addEventListener("keydown", ({ key }) => key === "Enter" && next());
}
for (const key of byId("pad").children)
  key.addEventListener("click", () => press(key.textContent ?? ""));
onTap(byId("minus"), () => {
  deafen("#pad");
  press("−");
});
onTap(byId("next"), next);
onTap(byId("keep"), () => accept());
onTap(byId("moved"), () => accept({ moved: true }));
onTap(byId("another-mark"), takeAsAnotherMark);
onTap(byId("other-mark"), () =>
  amend({ mark: ((padEntry().mark ?? 0) + 1) % marksOf(theJob()).length }),
);
onTap(byId("retype"), () => {
  SCREENS.entry();
  activate(0);
});
onTap(byId("other-face"), () => amend({ face: padEntry().face === "L" ? "R" : "L" }));
onTap(byId("other-limb"), () => amend({ limb: padEntry().limb?.map((sign) => -sign) }));
onTap(byId("cancel"), () => {
  if (!pad.mending) mend(padEntry(), { struck: true });
  show(pad.mending ? "list" : "watch");
});
