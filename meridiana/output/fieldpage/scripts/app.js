// The first screen, the menu, the theme, and the start of it all.

import { lastOf, sorted } from "./arrays.js";
import { bookOf } from "./book.js";
import { SUN } from "./guide.js";
import { aimIn, MARK, marksOf, standing } from "./job.js";
import "./exercise.js";
import "./lists.js";
import "./printout.js";
import "./station.js";
import { openPad } from "./pad.js";
import {
  button,
  byId,
  element,
  fieldById,
  onStamp,
  onTap,
  PAGE,
  say,
  SCREENS,
  show,
  write,
} from "./screens.js";
import { canStayAwake, wake } from "./signals.js";
import {
  beginJob,
  entriesOf,
  jobEntry,
  markTitle,
  openJob,
  record,
  store,
  theJob,
  trueNow,
} from "./state.js";
import { stampText } from "./values.js";
import { takeClockCheck, takeWeather } from "./watch.js";

/** @import {Entry, Face} from "./types.js" */

/** `day` is the observer's own choice; until there is one, the Sun decides. */
const theme = { day: /** @type {boolean | null} */ (null) };

function applyTheme() {
  const sun = theJob().settings.latitude ? aimIn(theJob(), SUN, trueNow()) : null;
  const day = theme.day ?? (sun?.zenith ?? 180) < 90;
  document.documentElement.classList.toggle("day", day);
  document
    .querySelector("meta[name=theme-color]")
    ?.setAttribute("content", day ? "#ffffff" : "#000000");
  write({ theme: say(day ? "night" : "day"), "start-theme": say(day ? "night" : "day") });
  return day;
}

async function stayAwake() {
  navigator.storage?.persist?.().catch(() => {});
  byId("no-wake").hidden = await wake();
}

/** @param {Entry} job */
function resume(job) {
  openJob(job);
  const halfTyped = lastOf(
    theJob().entries,
    ({ typed, values, struck }) => typed && !values && !struck,
  );
  if (job.unconfirmed) show("station");
  else if (halfTyped) openPad(halfTyped);
  else show(job.page === PAGE.id ? "watch" : "list");
  applyTheme();
  stayAwake();
}

function newJob() {
  openJob();
  if (PAGE.program) beginJob(PAGE.settings);
  show(PAGE.program ? "watch" : "station");
  stayAwake();
}

SCREENS.start = () => {
  const jobs = sorted(
    store.entries.filter(({ kind }) => kind === "job"),
    (a, b) => b.ms - a.ms || b.order - a.order,
  );
  const buttonsOf = (/** @type {boolean} */ areOwn) =>
    jobs.flatMap((job) => {
      const count = entriesOf(job).filter(
        (e) => e.kind === "reading" && e.values && !e.struck,
      ).length;
      if (
        (job.page === PAGE.id) !== areOwn ||
        !(areOwn || entriesOf(job).some(({ typed }) => typed))
      )
        return [];
      const { date, time } = stampText(job.ms, job.settings?.offsetMs ?? 0);
      const detail = `${date} ${time.slice(0, 5)} ${job.unconfirmed ? "" : job.settings?.station}`;
      return [button(say(areOwn ? "resume" : "recover", { count }), () => resume(job), detail)];
    });
  const own = buttonsOf(true);
  const [main, ...others] = [
    ...own.slice(0, 1),
    button(say(own.length ? "newJob" : "begin"), newJob),
    ...own.slice(1),
    ...buttonsOf(false),
  ];
  Object.assign(main, { id: "begin", className: "large" });
  byId("main-job").replaceChildren(main);
  byId("other-jobs").replaceChildren(...others);
};

const bookFile = () =>
  new File(["\ufeff", bookOf(theJob()).text], bookOf(theJob()).name, { type: "text/csv" });

function saveBook() {
  const file = bookFile();
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(file),
    download: file.name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

SCREENS.menu = () => {
  byId("share").hidden = !navigator.canShare?.({ files: [bookFile()] });
  byId("finish").hidden = !standing(theJob(), "reading").length;
  byId("book").hidden = true;
  byId("marks").replaceChildren(
    ...marksOf(theJob()).map((mark) => {
      const faces = /** @type {const} */ (["L", "R"]).map((face) =>
        button(markTitle(mark), () => readMark(mark, face), say(`face${face}`)),
      );
      return element("nav", ...faces);
    }),
  );
};

/** @type {(mark: number, face: Face) => void} */
const readMark = (mark, face) =>
  openPad(record({ kind: "reading", target: MARK, mark, face, typed: [] }));

/** @param {"setup" | "finish"} kind */
function note(kind) {
  record({ kind });
  show("watch");
}

function toggleTheme() {
  theme.day = !applyTheme();
  applyTheme();
}

const ACTIONS = {
  save: saveBook,
  share: () =>
    navigator
      .share({ files: [bookFile()] })
      .catch(({ name }) => name === "AbortError" || saveBook()),
  "show-book": () =>
    Object.assign(fieldById("book"), { value: bookOf(theJob()).text, hidden: false }).select(),
  "save-list": saveBook,
  weather: takeWeather,
  setup: () => note("setup"),
  finish: () => note("finish"),
  theme: toggleTheme,
  "start-theme": toggleTheme,
};
for (const [id, action] of Object.entries(ACTIONS)) onTap(byId(id), action);
for (const link of document.querySelectorAll("button")) {
  const screen = link.dataset.show;
  if (screen) onTap(link, () => show(screen));
}
onStamp("signal", "signal-stamp", (lagMs) => takeClockCheck(Date.now() - lagMs));

for (const id of ["start-notes", "notes-body"])
  byId(id).append(...PAGE.notes.map((text) => element("p", text)));
document.addEventListener("visibilitychange", () => !document.hidden && jobEntry() && stayAwake());
addEventListener("beforeunload", (event) => {
  if (!byId("no-store").hidden && store.entries.length) event.preventDefault();
});
if (document.querySelector("link[rel=manifest]")) {
  navigator.serviceWorker
    ?.register("worker.js")
    .then(() => navigator.serviceWorker.ready)
    .then(
      () => write({ installed: say("installed") }),
      () => write({ installed: say("notInstalled") }),
    );
  if (!navigator.serviceWorker) write({ installed: say("notInstalled") });
}
byId("start-wake").hidden = canStayAwake();
setInterval(applyTheme, 1000);
store.open().then(() => {
  applyTheme();
  show("start");
});
