// The Chart screen. Every figure on it comes from the server.

import { valuesOf } from "./forms.js";
import {
  alertOf,
  element,
  input,
  keyed,
  make,
  onButtons,
  onChoice,
  showCommand,
  showDocument,
} from "./page.js";
import { ask, download, faultsOf, latest } from "./server.js";
import * as sky from "./sky.js";

/**
 * @typedef {object} Chart
 * @property {import("./forms.js").Values} options the plan's
 * @property {string} zone
 * @property {number} start Unix time at which the overlay is upright
 * @property {number} degreesPerSecond
 * @property {sky.Point[]} points
 */

const HALF_DAY_S = 43200;

const askChart = latest("chart", element("chart"));
const askPlane = latest("plane");
/** @type {Chart | undefined} */
let chart;
let [time, star, pinned, aimedAt] = [0, "", "", ""];
let [isAsking, hasMoved] = [false, false];
/** @type {Record<string, string>} the command that gives each list */
const commands = {};

export function start() {
  sky.listen(
    (degrees) => chart && turn(withinTheDay(time + degrees / chart.degreesPerSecond, chart)),
    (name, isClicked) => (isClicked ? pin(name) : select(name || pinned || star)),
  );
  input("slider").addEventListener("input", () => {
    if (chart) turn(60 * (Math.round(chart.start / 60) + input("slider").valueAsNumber));
  });
  input("clock").addEventListener("change", async () => {
    turn((await moment({ typed: input("clock").value })).time);
  });
  input("find").addEventListener("change", async () => {
    pin((await moment({ star: input("find").value })).name ?? "");
    sky.bringIntoView();
  });
  input("azimuth").addEventListener("change", async () => {
    await showPlane();
    showList(input("azimuth").value.trim() ? "crossings" : "stops");
  });
  element("kit").addEventListener("click", () => download("chart", { options: chart?.options }));
  onButtons("lists", ({ list }) => showList(list ?? ""));
  onChoice(element("chart-side"), find);
}

/** Opens the chart at a row of the program. @param {string} key */
export function aim(key) {
  aimedAt = key;
  location.hash = "chart";
}

export async function show() {
  const options = valuesOf("plan-form");
  if (JSON.stringify(options) !== JSON.stringify(chart?.options)) {
    try {
      element("no-chart").hidden = true;
      draw({ ...(await askChart({ options })), options });
    } catch (error) {
      const faults = faultsOf(error);
      if (options.lat && options.lon) alertOf(faults.join("\n"));
      chart = undefined;
    }
    showWhether(Boolean(chart));
  }
  if (aimedAt) find(aimedAt);
  aimedAt = "";
}

/** @param {Chart & {stars: string, overlay: string, program: string, command: string}} drawn */
function draw(drawn) {
  showWhether(true);
  sky.draw((chart = drawn));
  showDocument(element("stops"), drawn.program);
  element("names").replaceChildren(
    ...drawn.points.map(([value, label]) => make("option", { value, label })),
  );
  commands.stops = drawn.command;
  showList("stops");
  sky.ring(star);
  turn(drawn.start);
  void showPlane();
}

/** @param {boolean} isDrawn */
function showWhether(isDrawn) {
  element("no-chart").hidden = isDrawn;
  element("sky-pane").hidden = element("chart-side").hidden = !isDrawn;
}

/** Turns to a row's moment, and rings its star. @param {string} key */
function find(key) {
  const [when, ...name] = key.split(" ");
  for (const row of keyed(element("chart-side"))) {
    row.ariaCurrent = row.dataset.key === key ? "true" : null;
  }
  turn(Number(when));
  pin(name.join(" "));
  sky.bringIntoView();
}

/**
 * @param {number} seconds
 * @param {Chart} drawn
 */
function withinTheDay(seconds, drawn) {
  return Math.min(Math.max(seconds, drawn.start - HALF_DAY_S), drawn.start + HALF_DAY_S);
}

/** @param {number} seconds of Unix time */
function turn(seconds) {
  if (!chart) return;
  time = seconds;
  sky.turnTo((time - chart.start) * chart.degreesPerSecond);
  input("slider").valueAsNumber = Math.round(time / 60) - Math.round(chart.start / 60);
  void showMoment();
}

/** @param {string} name */
function select(name) {
  if (name === star) return;
  sky.ring((star = name));
  void showMoment();
}

/** The star to come back to, when the pointer has passed over others. @param {string} name */
function pin(name) {
  select((pinned = name));
}

/** @param {object} asked */
function moment(asked) {
  alertOf("");
  const { options, zone } = chart ?? {};
  return ask("moment", { options, zone, start: chart?.start, time, ...asked });
}

/** One question at a time, so that the figures keep up with the hand. */
async function showMoment() {
  hasMoved = true;
  if (isAsking) return;
  [isAsking, hasMoved] = [true, false];
  const shown = await moment({ star }).finally(() => (isAsking = false));
  input("clock").value = input("slider").ariaValueText = shown.clock;
  element("day").textContent = shown.day;
  if (shown.star) {
    showDocument(element("star"), shown.star);
    showCommand("chart", shown.command);
  }
  if (hasMoved) await showMoment();
}

async function showPlane() {
  const azimuth = input("azimuth").value.trim();
  alertOf("");
  for (const id of ["plane-sheet", "crossings", "pairs"]) element(id).replaceChildren();
  if (!azimuth) return;
  const plane = await askPlane({ options: chart?.options, azimuth });
  element("plane-sheet").innerHTML = plane.curve;
  showDocument(element("crossings"), plane.stars);
  showDocument(element("pairs"), plane.pairs);
  Object.assign(commands, { crossings: plane.command, pairs: plane.pairsCommand });
}

/** @param {string} list */
function showList(list) {
  for (const button of element("lists").querySelectorAll("button")) {
    button.ariaPressed = String(button.dataset.list === list);
    element(button.dataset.list ?? "").hidden = button.dataset.list !== list;
  }
  showCommand("chart", commands[list]);
}
