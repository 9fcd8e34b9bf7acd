// The job that this tab has open, and what is worked out from it, kept until an entry changes.

import { targetNamed } from "./almanac.js";
import { answerOf } from "./answer.js";
import { corrected, MARK, pointingsOf, stationOf } from "./job.js";
import { byId, PAGE, say, SCREENS, shown } from "./screens.js";
import { Store } from "./store.js";

/** @import {Answer} from "./answer.js" */
/** @import {Entry, Job, Pointing, Settings} from "./types.js" */

export const store = new Store(PAGE.id, (byAnother) => {
  byId("no-store").hidden = store.works.local || store.works.database;
  if (!byAnother) return;
  open.worked = null;
  // A form that is being filled in stays as it is.
  if (!["station", "exercise"].includes(shown.screen)) SCREENS[shown.screen]?.();
});

/** @type {{id: string, worked: {job: Job, pointings: Pointing[], answer?: Answer} | null}} */
const open = { id: "", worked: null };

/** @param {string} id */
export function openJob(id) {
  Object.assign(open, { id, worked: null });
}

export const jobEntry = () => store.entries.find(({ id }) => id === open.id);

/** @param {Settings} settings */
export function beginJob(settings) {
  // Two tabs that each begin a program have begun the same job.
  const first = PAGE.program && !store.entries.length ? { id: "first" } : {};
  const offsetMs = settings.offsetMs ?? -60000 * new Date().getTimezoneOffset();
  openJob(
    store.add({
      ...first,
      kind: "job",
      job: "",
      ms: Date.now(),
      settings: { ...settings, offsetMs },
    }).id,
  );
}

function worked() {
  if (!open.worked) {
    const settings = jobEntry()?.settings ?? PAGE.settings;
    const station = stationOf(settings) ?? { latitude: 0, longitude: 0, height: 0 };
    const entries = store.entries.filter((entry) => [entry.job, entry.id].includes(open.id));
    const job = { page: PAGE, settings, station, entries };
    open.worked = { job, pointings: pointingsOf(job) };
  }
  return open.worked;
}

export const theJob = () => worked().job;
export const thePointings = () => worked().pointings;
export const theAnswer = () => (worked().answer ??= answerOf(theJob(), thePointings()));
export const trueNow = () => corrected(theJob(), Date.now());

/** @param {Partial<Entry> & Pick<Entry, "kind">} fields */
export function record(fields) {
  open.worked = null;
  return store.add({ ms: Date.now(), ...fields, job: open.id });
}

/** @type {(entry: Entry, changes: Partial<Entry>) => Entry} */
export function mend(entry, changes) {
  open.worked = null;
  return store.mend(entry, changes);
}

/** @param {string} [name] */
export const titleOf = (name = "") =>
  name === MARK ? say("mark") : (targetNamed(PAGE.almanac, name)?.title ?? name);

/**
 * As the eyepiece shows it.
 * @param {number[]} [limb]
 */
export function limbText([right, down] = [0, 0]) {
  const sense = theJob().settings.image === "inverted" ? -1 : 1;
  const words = [
    ["upper", "", "lower"][sense * down + 1],
    ["left", "", "right"][sense * right + 1],
  ];
  return right || down
    ? say("limb", {
        limb: words
          .filter(Boolean)
          .map((word) => say(word))
          .join(" "),
      })
    : "";
}
