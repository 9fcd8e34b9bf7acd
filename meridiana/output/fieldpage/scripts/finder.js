// What the eyepiece shows: the wires, the neighbours or the disc, and the target's way across.

import { earthAt, instantOf, toDate } from "./almanac.js";
import { cos, RADIAN, sin } from "./angles.js";
import { byId } from "./screens.js";
import { drift, localize } from "./sky.js";

/** @import {Aim, Job} from "./types.js" */

const CHART_DEGREES = 4;
const TELESCOPE_DEGREES = 0.75; // a theodolite's usual field
const DISC = 34; // of the chart's radius of 100

/** @type {(parent: Element, tag: string, attributes: Record<string, string | number>) => void} */
function addShape(parent, tag, attributes) {
  const shape = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  parent.append(shape);
}

/** @type {(job: Job, aim: Aim | null, limb: number[], ms: number) => void} */
export function drawFinder(job, aim, [right, down], ms) {
  const svg = byId("finder");
  svg.replaceChildren();
  if (!aim) return;
  const sense = job.settings.image === "inverted" ? -1 : 1;
  const scale = 100 / CHART_DEGREES;
  addShape(svg, "circle", { r: 100 });
  if (right || down) {
    addShape(svg, "circle", {
      class: "disc",
      cx: -sense * right * DISC,
      cy: -sense * down * DISC,
      r: DISC,
    });
  } else {
    addShape(svg, "circle", { r: TELESCOPE_DEGREES * scale });
    addShape(svg, "circle", { class: "star", r: 4 });
    for (const [x, y, magnitude] of neighbours(job, aim, ms)) {
      const r = Math.min(8, Math.max(1.6, 9 * 0.76 ** magnitude));
      addShape(svg, "circle", { class: "star", cx: sense * x * scale, cy: -sense * y * scale, r });
    }
  }
  addShape(svg, "path", { d: "M-100 0H100M0 -100V100" });
  const [across, lower] = drift(job.station.latitude, aim);
  const transform = `rotate(${Math.atan2(sense * lower, sense * across) * RADIAN})`;
  addShape(svg, "path", { class: "way", d: "M14 0H66M54 -6L66 0L54 6", transform });
}

/**
 * Degrees to the right and upward, and magnitude.
 * @type {(job: Job, aim: Aim, ms: number) => number[][]}
 */
function neighbours({ page: { almanac }, station }, aim, ms) {
  const instant = instantOf(almanac, ms);
  const [earth, turned] = [earthAt(almanac, instant), toDate(almanac, instant)];
  const centre = aim.zenith + aim.refraction;
  const declination = Math.asin(
    sin(station.latitude) * cos(centre) + cos(station.latitude) * sin(centre) * cos(aim.azimuth),
  );
  const near = almanac.field.filter(
    ([, dec]) => Math.abs(dec - declination * RADIAN) < CHART_DEGREES + 1,
  );
  return near.flatMap(([ra, dec, magnitude]) => {
    const { azimuth, zenith } = localize(
      earth,
      station,
      turned([cos(dec) * cos(ra), cos(dec) * sin(ra), sin(dec)]),
      false,
    );
    const turn = azimuth - aim.azimuth;
    const towards = cos(zenith) * cos(centre) + sin(zenith) * sin(centre) * cos(turn);
    const up = cos(zenith) * sin(centre) - sin(zenith) * cos(centre) * cos(turn);
    return towards > cos(CHART_DEGREES)
      ? [[sin(zenith) * sin(turn) * RADIAN, up * RADIAN, magnitude]]
      : [];
  });
}
