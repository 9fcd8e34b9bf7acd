// The two lists: of the entries, to mend or strike out; and of the targets, to choose from.

import { covers, targetNamed } from "./almanac.js";
import { reversed, sorted } from "./arrays.js";
import { dueAt, isNearSun, linesAt, newSet, SUN, visitOf } from "./guide.js";
import { aimIn, clockCorrectionOf, MARK, standing } from "./job.js";
import { openPad } from "./pad.js";
import { button, byId, element, fieldById, PAGE, say, SCREENS, show } from "./screens.js";
import { mend, record, theAnswer, theJob, titleOf, trueNow } from "./state.js";
import { measureText } from "./units.js";
import { circleText, signedText, stampText } from "./values.js";

/** @import {Entry} from "./types.js" */

const LOWEST_OFFERED = 85; // degrees from the zenith
const MOST_OFFERED = 40;
const POLE_STARS = ["Polaris", "sigma Oct"];

/**
 * Its heading and its values; null for one that is not listed.
 * @type {(entry: Entry, number: number) => string[] | null}
 */
function describe(entry, number) {
  const [first, second] = (entry.values ?? []).map(Number);
  const typed = entry.values ? null : entry.typed?.join("  ");
  switch (entry.kind) {
    case "reading": {
      const circles = entry.values?.map((value) =>
        value === null ? "—" : circleText(value, theJob().settings.angles),
      );
      const queried = theAnswer().queries.some(
        ({ kind, numbers }) => kind !== "faces" && numbers.includes(number),
      );
      return [
        `${queried ? "? " : ""}${number}. ${titleOf(entry.target, entry.mark)} ${entry.face ? say(entry.face) : ""}`,
        typed ?? circles?.join("  ") ?? "",
      ];
    }
    case "clock":
      return [say("clock"), typed ?? `${signedText(clockCorrectionOf(theJob(), entry), 2)} s`];
    case "weather":
      return [
        say("weather"),
        typed ??
          `${measureText(first, "pressure", entry.units)}  ${measureText(second, "temperature", entry.units)}`,
      ];
    case "personal":
      return [say("personal"), `${signedText(first, 2)} ± ${second.toFixed(2)} s`];
    case "skip":
      return [
        say("skipped", {
          what: entry.target
            ? titleOf(entry.target, entry.mark)
            : (PAGE.texts[entry.steps?.[0] ?? ""] ?? titleOf(SUN)),
        }),
        "",
      ];
    case "setup":
      return [say("moved"), ""];
    default:
      return null;
  }
}

SCREENS.list = () => {
  const { entries, settings } = theJob();
  const readings = entries.filter(({ kind }) => kind === "reading");
  const rows = entries.flatMap((entry) => {
    const [title, values] = describe(entry, readings.indexOf(entry) + 1) ?? [];
    if (!title) return [];
    const text = button(
      title,
      () => openPad(entry),
      `${stampText(entry.ms, settings.offsetMs).time}  ${values}`,
    );
    text.toggleAttribute("disabled", !entry.typed || Boolean(entry.struck));
    const strike = button(say(entry.struck ? "restore" : "strike"), () => {
      const changed = mend(entry, { struck: !entry.struck });
      return !changed.struck && changed.typed && !changed.values
        ? openPad(changed)
        : SCREENS.list();
    });
    const row = element("li", text, strike);
    row.classList.toggle("struck", Boolean(entry.struck));
    return [row];
  });
  byId("entries").replaceChildren(
    ...(rows.length ? reversed(rows) : [element("p", say("noEntries"))]),
  );
};

/** @param {Partial<Entry>} choice */
function choose(choice) {
  record({ kind: "choice", ...choice });
  fieldById("search").value = "";
  show("watch");
}

/** @type {(name: string, now: number) => string} */
function whereText(name, now) {
  const aim = aimIn(theJob(), name, now);
  if (!aim) return "";
  if (aim.zenith > 90) return say("below");
  const place = say("where", {
    azimuth: aim.azimuth.toFixed(0),
    altitude: (90 - aim.zenith).toFixed(0),
  });
  const { magnitude = 0, double } = targetNamed(PAGE.almanac, name) ?? {};
  const notes =
    name === SUN ? [] : [`${say("mag")} ${signedText(magnitude, 1)}`, double && say("double")];
  return [isNearSun(theJob(), name, now) && say("nearSun"), place, ...notes]
    .filter(Boolean)
    .join(" · ");
}

/**
 * A button for each visit and each event, at which to join the program or to go back.
 * @type {(now: number, wanted: (name: string) => boolean) => HTMLElement[]}
 */
function programChoices(now, wanted) {
  const job = theJob();
  const { program } = job.page;
  if (!program) return [];
  const read = new Set(standing(job, "reading").map(({ item }) => item));
  const firsts = linesAt(program, now).filter(
    (k) => program.items[k].target !== MARK && visitOf(program, k)[0] === k,
  );
  return firsts
    .filter((k) => wanted(program.items[k].target))
    .map((item) => {
      const { target, set, spare } = program.items[item];
      const time = stampText(
        dueAt(job, program.items[item], now),
        job.settings.offsetMs,
      ).time.slice(0, 5);
      const title = `${read.has(item) ? "✓ " : ""}${spare ? say("spare") : set} · ${titleOf(target)}`;
      return button(title, () => choose({ item }), `${time} · ${whereText(target, now)}`);
    });
}

SCREENS.targets = () => {
  const [job, now] = [theJob(), trueNow()];
  const plain = (/** @type {string} */ text) =>
    text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const sought = plain(fieldById("search").value.trim());
  const wanted = (/** @type {string} */ name) => plain(`${name} ${titleOf(name)}`).includes(sought);
  const first = [SUN, ...POLE_STARS];
  const risen = PAGE.almanac.targets.filter(
    ({ name }) =>
      wanted(name) &&
      (sought ||
        (aimIn(job, name, now)?.zenith ?? 180) < (first.includes(name) ? 90 : LOWEST_OFFERED)),
  );
  const offered = sorted(
    risen,
    (a, b) => +first.includes(b.name) - +first.includes(a.name) || a.magnitude - b.magnitude,
  )
    .slice(0, MOST_OFFERED)
    .map(({ name, title }) =>
      button(title, () => choose({ target: name, set: newSet(job) }), whereText(name, now)),
    );
  const planned = covers(PAGE.almanac, now) ? programChoices(now, wanted) : [];
  byId("choices").replaceChildren(
    ...(planned.length
      ? [element("h2", say("program")), ...planned, element("h2", say("inTheSky"))]
      : []),
    ...offered,
  );
};

fieldById("search").addEventListener("input", () => SCREENS.targets());
