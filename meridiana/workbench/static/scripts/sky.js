// The two sheets of the chart, and the hand that turns the upper one and points at a star.

import { element } from "./page.js";

/** @typedef {[name: string, title: string, right: number, down: number]} Point */

const REACH_PX = 14;
const ZOOMS = [1, 1.6, 2.4, 3.6];

const sky = element("sky");
/** @type {Point[]} */
let points = [];
let zoom = 1; // which fills the view with the sky that is up

/** @param {{stars: string, overlay: string, points: Point[]}} chart */
export function draw(chart) {
  element("star-sheet").innerHTML = chart.stars;
  element("overlay-sheet").innerHTML = chart.overlay;
  points = chart.points;
  zoomBy(0);
}

/** @param {number} degrees clockwise */
export function turnTo(degrees) {
  element("overlay").style.transform = `rotate(${degrees}deg)`;
}

/** @param {string} name of the star to ring, if it is drawn */
export function ring(name) {
  const [point, finder] = [points.find((each) => each[0] === name), element("finder")];
  finder.hidden = !point;
  if (point) Object.assign(finder.style, { left: `${point[2] * 100}%`, top: `${point[3] * 100}%` });
}

export function bringIntoView() {
  element("finder").scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * @param {(degrees: number) => void} turn called as the overlay is dragged clockwise
 * @param {(name: string, isClicked?: boolean) => void} point called with the star under the
 *   pointer, and with no name when the pointer leaves the chart
 */
export function listen(turn, point) {
  /** @type {number | undefined} */
  let held;
  sky.addEventListener("pointerdown", (event) => {
    sky.setPointerCapture(event.pointerId);
    held = bearing(event);
    pointAt(event, (name) => point(name, true));
  });
  sky.addEventListener("pointerleave", () => point(""));
  sky.addEventListener("lostpointercapture", () => (held = undefined));
  sky.addEventListener("pointermove", (event) => {
    if (held === undefined) return pointAt(event, point);
    turn(((bearing(event) - held + 540) % 360) - 180);
    held = bearing(event);
  });
  element("closer").addEventListener("click", () => zoomBy(1));
  element("farther").addEventListener("click", () => zoomBy(-1));
}

/** Degrees clockwise about the pin. @param {PointerEvent} event */
function bearing(event) {
  const { x, y, width } = sky.getBoundingClientRect();
  return (Math.atan2(event.y - y - width / 2, event.x - x - width / 2) * 180) / Math.PI;
}

/**
 * @param {PointerEvent} event
 * @param {(name: string) => void} point
 */
function pointAt(event, point) {
  const { x, y, width } = sky.getBoundingClientRect();
  const away = points.map(([, , right, down]) =>
    Math.hypot(x + right * width - event.x, y + down * width - event.y),
  );
  // Of two stars that are drawn as one, the brighter comes first.
  const least = Math.min(...away);
  if (least < REACH_PX) point(points[away.findIndex((pixels) => pixels < least + 1)][0]);
}

/** @param {number} step */
function zoomBy(step) {
  zoom = Math.min(Math.max(zoom + step, 0), ZOOMS.length - 1);
  sky.style.setProperty("--zoom", String(ZOOMS[zoom]));
  const view = element("viewport");
  view.scrollTo((view.scrollWidth - view.clientWidth) / 2, 0);
  bringIntoView();
}
