// The job that this tab has open, and what is worked out from it, kept until an entry changes.

import { targetNamed } from "./almanac.js";
import { answerOf } from "./answer.js";
import { corrected, MARK, pointingsOf, stationOf } from "./job.js";
import { contextOf, ofFirstRelease, pageFor } from "./released.js";
import { byId, PAGE, say, SCREENS, shown } from "./screens.js";
import { Store } from "./store.js";

/** @import {Answer} from "./answer.js" */
/** @import {Entry, Job, Pointing, Settings} from "./types.js" */

export const store = new Store(storeChanged, (log, id) => ofFirstRelease(log, id, PAGE));

/** @param {boolean} byAnother */
function storeChanged(byAnother) {
  byId("no-store").hidden = store.works.local || store.works.database;
  if (!byAnother) return;
  open.worked = null;
  // A form that is being filled in stays as it is.
  if (!["station", "exercise"].includes(shown.screen)) SCREENS[shown.screen]?.();
}

/** @type {{id: string, page: string, worked: {job: Job, pointings: Pointing[], answer?: Answer} | null}} */
const open = { id: "", page: PAGE.id, worked: null };

/** @param {Entry} [job] Or none, before a new one is begun. */
export function openJob(job) {
  Object.assign(open, { id: job?.id ?? "", page: job?.page ?? PAGE.id, worked: null });
}

/** @param {{id: string, page: string}} job */
export const entriesOf = ({ id, page }) =>
  store.entries.filter((entry) => entry.page === page && id && [entry.job, entry.id].includes(id));

export const jobEntry = () => theJob().entries.find(({ id }) => id === open.id);

/** @param {Settings} settings */
export function beginJob(settings) {
  // Two tabs that each begin a program have begun the same job.
  const first =
    PAGE.program && !store.entries.some(({ page }) => page === PAGE.id) ? { id: "first" } : {};
  const offsetMs = settings.offsetMs ?? -60000 * new Date().getTimezoneOffset();
  openJob(
    store.add({
      ...first,
      kind: "job",
      page: PAGE.id,
      context: contextOf(PAGE),
      job: "",
      ms: Date.now(),
      settings: { ...settings, offsetMs },
    }),
  );
}

function worked() {
  if (!open.worked) {
    const entries = entriesOf(open);
    const own = entries.find(({ id }) => id === open.id);
    const settings = own?.settings ?? PAGE.settings;
    const station = stationOf(settings) ?? { latitude: 0, longitude: 0, height: 0 };
    const job = { page: own ? pageFor(own, entries, PAGE) : PAGE, settings, station, entries };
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
  return store.add({ ms: Date.now(), ...fields, job: open.id, page: open.page });
}

/** @type {(entry: Entry, changes: Partial<Entry>) => Entry} */
export function mend(entry, changes) {
  open.worked = null;
  return store.mend(entry, changes);
}

/** @param {number} mark */
export const markTitle = (mark) => theJob().settings.marks?.[mark] || say("mark");

/** @param {string} [name] Of a target, or MARK with its place among the marks. */
export const titleOf = (name = "", mark = 0) =>
  name === MARK ? markTitle(mark) : (targetNamed(PAGE.almanac, name)?.title ?? name);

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
