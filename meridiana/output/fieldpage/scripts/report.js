// The answer in words: a few lines for the watch, and a screen with every set and shot.

import { lastOf } from "./arrays.js";
import { gridOf, UTM } from "./grid.js";
import { MARK } from "./job.js";
import { byId, element, fieldById, PAGE, say, SCREENS, tableOf } from "./screens.js";
import { jobEntry, markTitle, mend, theAnswer, theJob, thePointings, titleOf } from "./state.js";
import { bearingOf, circleText, signedText, smallText, stampText } from "./values.js";

/** @import {Line} from "./answer.js" */

const angleText = (/** @type {number | null} */ degrees, decimals = 0) =>
  degrees === null ? "—" : circleText(degrees, theJob().settings.angles, decimals);

const valueText = (/** @type {{azimuth: number, sigma: number}} */ { azimuth, sigma }) =>
  `${angleText(azimuth, 1)} ± ${smallText(sigma, theJob().settings.angles)}`;

/** The first mark's azimuth, how good they all are, the last set, and the queries. */
export function answerLines() {
  const { lines, scatter, queries, reached } = theAnswer();
  const { angles, wanted, marks = [] } = theJob().settings;
  const asked = queries.map(({ kind, numbers, size }) =>
    say(`${kind}Query`, {
      numbers: numbers.join(", "),
      size: smallText(size, angles),
      seconds: signedText(size, 0),
    }),
  );
  const last = lastOf(lines[0]?.sets ?? []);
  if (!last) return { label: "", value: "", quality: "", set: "", queries: asked };
  const faces = ["L", "R"].flatMap((face, k) =>
    last.faces[k] === null ? [] : `${say(face)} ${angleText(last.faces[k])}`,
  );
  const isWithin = lines.every(({ sigma }) => sigma <= Number(wanted));
  const unmet = isWithin ? "unconfirmed" : "notReached";
  const aim = say(reached ? "reached" : unmet, { wanted: smallText(Number(wanted), angles) });
  return {
    label: marks.length > 1 ? markTitle(lines[0].mark) : say("azimuth"),
    value: valueText(lines[0]),
    quality:
      scatter === null ? aim : `${say("scatter", { size: smallText(scatter, angles) })} · ${aim}`,
    set: `${say("set")} ${last.label}: ${faces.join("  ")}`,
    queries: asked,
  };
}

/**
 * A line's azimuths, each with its name and, in degrees, its quadrant bearing.
 * @type {(line: Line) => string[][]}
 */
export const lineFacts = (line) =>
  Object.entries({ astronomic: line, onGrid: line.grid }).flatMap(([name, value]) => {
    if (!value) return [];
    const [pole, angle, side] = bearingOf(value.azimuth);
    const bearing =
      theJob().settings.angles === "degrees" &&
      `${pole} ${angle} ${side === "W" ? say("W") : side}`;
    return [[say(name), valueText(value), bearing || ""]];
  });

/** @param {Line} line */
export const setsTable = ({ sets }) =>
  tableOf(
    sets.map(({ label, faces, azimuth }) => [
      label,
      ...[...faces, azimuth].map((v) => angleText(v)),
    ]),
    [say("set"), say("L"), say("R"), say("mean")],
  );

/** @param {Line} line */
export function shotsTable({ shots }) {
  const { angles, offsetMs } = theJob().settings;
  const rows = shots.map(({ pointing: { number, entry, sign }, azimuth, residual }) => [
    String(number),
    stampText(entry.ms, offsetMs).time.slice(0, 8),
    `${titleOf(entry.target).replace(/.*\((.*)\)/, "$1")} ${say(sign > 0 ? "L" : "R")}`,
    angleText(azimuth),
    (residual < 0 ? "−" : "+") + smallText(residual, angles),
  ]);
  const table = tableOf(rows, ["", say("time"), say("target"), say("azimuth"), say("residual")]);
  shots.forEach(({ used }, k) => table.children[k + 1].classList.toggle("struck", !used));
  return table;
}

SCREENS.answer = () => {
  const [{ lines, clock }, { quality, queries }, job] = [theAnswer(), answerLines(), theJob()];
  const hasMark = thePointings().some(({ entry }) => entry.target === MARK);
  const byZenith =
    clock &&
    say("clockByZenith", { seconds: signedText(clock.seconds, 1), sigma: clock.sigma.toFixed(1) });
  const grid = gridOf(job);
  byId("answer-body").replaceChildren(
    ...lines.flatMap((line) =>
      lineFacts(line).flatMap(([name, value, bearing]) => [
        element("small", `${markTitle(line.mark)} · ${name}`),
        element("h2", value, element("small", bearing)),
      ]),
    ),
    element("p", lines.length ? quality : say(hasMark ? "needsSky" : "needsMark")),
    ...queries.map((query) => element("strong", query)),
    element(
      "p",
      job.settings.grid ? (grid ? say("gridTold", { grid: grid.title }) : say("offGrid")) : "",
    ),
    ...lines.flatMap((line) => [
      element("h3", markTitle(line.mark)),
      setsTable(line),
      shotsTable(line),
    ]),
    element("p", byZenith || ""),
    element("p", say("ownReduction")),
  );
  const chosen = job.settings.grid ?? "";
  const own = PAGE.grid ? [[PAGE.grid.code, PAGE.grid.title]] : [];
  const titles = new Map(
    [[chosen, chosen], ["", "—"], [UTM, UTM], ...own].map(([code, title]) => [code, title]),
  );
  byId("grid").replaceChildren(...[...titles].map(([code, title]) => new Option(title, code)));
  fieldById("grid").value = chosen;
  byId("print").toggleAttribute("disabled", !lines.length);
};

byId("grid").addEventListener("change", () => {
  const entry = jobEntry();
  if (entry) mend(entry, { settings: { ...theJob().settings, grid: fieldById("grid").value } });
  SCREENS.answer();
});
