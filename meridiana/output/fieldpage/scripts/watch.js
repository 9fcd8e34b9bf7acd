// The screen on which a pointing is awaited. Its settings follow the sky.

import { covers } from "./almanac.js";
import { medianAngle } from "./angles.js";
import { drawFinder } from "./finder.js";
import { dueAt, eventAt, isNearSun, isOnTime, nextStep, SUN } from "./guide.js";
import { aimIn, inSetupOf, MARK, markDirections, orientationOf, verticalReading } from "./job.js";
import { openPad } from "./pad.js";
import { answerLines } from "./report.js";
import { byId, onStamp, onTap, PAGE, say, SCREENS, show, shown, write } from "./screens.js";
import { beep, beepIfDue } from "./signals.js";
import { limbText, record, theAnswer, theJob, thePointings, titleOf, trueNow } from "./state.js";
import { circleText, countdownText, stampText } from "./values.js";

/** @import {Step} from "./types.js" */

const TICK_MS = 100;
const REDRAW_MS = 20000; // in which the finder's field has hardly turned

/** @type {{step: Step, drawnMs: number}} */
const watch = { step: { kind: "done", keys: [] }, drawnMs: 0 };

/** @param {number} ms */
export function takeClockCheck(ms) {
  const minute = stampText(Math.round(ms / 60000) * 60000, theJob().settings.offsetMs).time;
  openPad(record({ kind: "clock", ms, typed: [`${minute.slice(0, 2)}.${minute.slice(3, 5)}00`] }));
}

export const takeWeather = () =>
  openPad(record({ kind: "weather", units: theJob().settings.units, typed: [] }));

SCREENS.watch = () => {
  const now = trueNow();
  const step = nextStep(theJob(), now);
  const known = covers(PAGE.almanac, now);
  Object.assign(watch, { step, drawnMs: now });
  if (known && step.kind === "choose") return show("targets");
  const reading = step.kind === "reading";
  const [from, to] = [PAGE.almanac.fromMs, PAGE.almanac.toMs - 1000].map(
    (ms) => stampText(ms, 0).date,
  );
  const { label, value, quality, set, queries } = answerLines();
  byId("value").dataset.label = label;
  write({
    progress: [step.set && `${say("set")} ${step.set}`, step.progress].filter(Boolean).join(" · "),
    name: known ? (reading ? titleOf(step.target, step.mark) : say(step.kind)) : say("expired"),
    told: known
      ? reading
        ? ""
        : [say(`${step.kind}Told`), step.kind === "done" && lackingRecords()]
            .filter(Boolean)
            .join(" ")
      : say("expiredTold", { from, to, today: stampText(now, 0).date }),
    action: known
      ? say(reading ? (step.target === MARK ? "readMark" : "stamp") : `${step.kind}Action`)
      : say("doneAction"),
    value,
    quality,
    "last-set": set,
    query: queries[0] ?? "",
  });
  byId("live").hidden = !(known && reading);
  byId("skip").toggleAttribute("disabled", !known || step.kind === "done");
  drawFinder(
    theJob(),
    aimIn(theJob(), step.target, eventAt(theJob(), step, now) ?? now, step.limb),
    step.limb ?? [0, 0],
    now,
  );
  return follow();
};

/** A reminder of what the page to sign needs, and the station's form does not have. */
function lackingRecords() {
  const { settings } = theJob();
  const names = /** @type {const} */ (["observer", "instrument", "compensator", "clockSource"]);
  const lacking = names.filter((name) => !settings[name]).map((name) => say(name));
  return lacking.length ? say("toSign", { records: lacking.join(", ") }) : "";
}

/** The settings of this moment; or an event's, until it has passed. */
function follow() {
  const [job, now, { step }] = [theJob(), trueNow(), watch];
  const { angles, offsetMs } = job.settings;
  const item = job.page.program?.items[step.item ?? -1];
  const event = eventAt(job, step, now);
  const aim = aimIn(job, step.target, event ?? now, step.limb);
  const setup = inSetupOf(job, thePointings(), {
    ms: Date.now(),
    order: Infinity,
    item: step.item,
  });
  const planned = job.page.program?.markAzimuth ?? null;
  const azimuths = new Map(planned === null ? [] : [[0, planned]]);
  for (const line of theAnswer().lines) azimuths.set(line.mark, line.azimuth);
  const orientation = orientationOf(setup, azimuths);
  const zero = orientation ?? job.page.program?.zero ?? 0;
  const marks = markDirections(setup, step.mark ?? 0);
  const azimuth = aim?.azimuth ?? azimuths.get(step.mark ?? 0) ?? null;
  const direction =
    !aim && marks.length ? medianAngle(marks) : azimuth === null ? null : azimuth - zero;
  const notes = [
    aim && aim.zenith > 90 && say("below"),
    item?.timed && event === null && say("missed"),
    aim && orientation === null && say(zero ? "fromSouth" : "fromNorth"),
    step.target === SUN && say("filterOn"),
    isNearSun(job, step.target, now) && say("nearSun"),
  ];
  write({
    now: stampText(now, offsetMs).time.slice(0, 8),
    detail: [step.face && say(`face${step.face}`), limbText(step.limb)].filter(Boolean).join(" · "),
    "set-horizontal":
      direction === null ? "—" : circleText(direction + (step.face === "R" ? 180 : 0), angles),
    "set-vertical": aim
      ? circleText(verticalReading(job.settings, aim.zenith, step.face), angles)
      : "—",
    countdown: item && aim ? countdownText((event ?? dueAt(job, item, now)) - now) : "",
    status: notes.filter(Boolean).join(" "),
  });
  byId("countdown").classList.toggle("event", event !== null);
  beepIfDue(event === null ? Infinity : (event - now) / 1000);
}

onStamp("watch", "stamp", (lagMs) => {
  const [ms, { kind, keys, item, target, mark, face, limb, set }] = [
    Date.now() - lagMs,
    watch.step,
  ];
  if (kind === "done" || !covers(PAGE.almanac, trueNow())) return show("menu");
  if (kind === "weather") return takeWeather();
  if (kind === "filter") {
    record({ kind, target: SUN });
    return show("watch");
  }
  beep(660, 0.05); // the eye is at the telescope
  if (kind === "clock") return takeClockCheck(ms);
  const onTime = isOnTime(theJob(), watch.step, trueNow());
  return openPad(
    record({
      kind: "reading",
      ms,
      steps: keys,
      item,
      target,
      mark,
      face,
      limb,
      set,
      onTime,
      typed: [],
    }),
  );
});

onTap(byId("skip"), () => {
  const { skips, keys, target, mark } = watch.step;
  record({ kind: "skip", steps: skips ?? keys, target, mark });
  show("watch");
});

setInterval(() => {
  if (shown.screen === "watch")
    (Math.abs(trueNow() - watch.drawnMs) > REDRAW_MS ? SCREENS.watch : follow)();
}, TICK_MS);
