// The personal equation, from an artificial star that crosses a wire at a known moment.

import { deviation, mean } from "./angles.js";
import { byId, onStamp, say, SCREENS, show, shown, write } from "./screens.js";
import { record } from "./state.js";
import { signedText } from "./values.js";

const TRIALS = 10;
const SPEED = 25; // hundredths of the field's radius a second
const WILD_S = 0.6; // a tap this far from the passage was not meant for it
// The screen's own lag is unknown, and a dot on it is not a star: no count of trials lessens that.
const UNLIKE_THE_SKY_S = 0.05;

/** @type {{passageMs: number, way: number, lateness: number[], running: boolean}} */
const exercise = { passageMs: 0, way: 1, lateness: [], running: false };

/** The run-up varies, so that the passage must be watched and cannot be counted to. */
function nextTrial() {
  exercise.passageMs = performance.now() + 2200 + 1500 * Math.random();
  exercise.way = -exercise.way;
  write({ trial: `${exercise.lateness.length + 1} / ${TRIALS}` });
}

function animate() {
  exercise.running = shown.screen === "exercise" && exercise.lateness.length < TRIALS;
  if (!exercise.running) return;
  if (performance.now() - exercise.passageMs > 2000) nextTrial();
  const seconds = (performance.now() - exercise.passageMs) / 1000;
  byId("artificial").setAttribute("cx", String(exercise.way * SPEED * seconds));
  requestAnimationFrame(animate);
}

SCREENS.exercise = () => {
  exercise.lateness = [];
  write({ "exercise-told": say("exerciseTold") });
  nextTrial();
  if (!exercise.running) animate();
};

onStamp("exercise", "exercise-stamp", (lagMs) => {
  const { lateness, passageMs } = exercise;
  if (lateness.length === TRIALS) return show("watch");
  const late = (performance.now() - lagMs - passageMs) / 1000;
  if (Math.abs(late) < WILD_S) lateness.push(late);
  if (lateness.length < TRIALS) return nextTrial();
  const values = [
    mean(lateness),
    Math.hypot(deviation(lateness) / Math.sqrt(TRIALS), UNLIKE_THE_SKY_S),
  ];
  record({ kind: "personal", values: values.map((value) => +value.toFixed(3)) });
  return write({
    "exercise-told": say("exerciseDone", {
      seconds: signedText(values[0], 2),
      sigma: values[1].toFixed(2),
    }),
  });
});
