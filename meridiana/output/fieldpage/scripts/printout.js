// The result on one sheet of paper. It is drawn as the browser is about to print.

import { gridOf } from "./grid.js";
import { clockCorrectionOf, standing } from "./job.js";
import { answerLines, lineFacts, setsTable, shotsTable } from "./report.js";
import { byId, element, onTap, say, tableOf } from "./screens.js";
import { jobEntry, markTitle, theAnswer, theJob } from "./state.js";
import { measureText } from "./units.js";
import { circleText, signedText, stampText, zoneText } from "./values.js";

const MOST_SHOTS = 72; // for all the marks, which fill two columns

function records() {
  const job = theJob();
  const { settings, station } = job;
  const when = (/** @type {number} */ ms) => stampText(ms, settings.offsetMs);
  const place = (/** @type {number} */ degrees, /** @type {string} */ points) =>
    `${circleText(Math.abs(degrees), "degrees", 1)} ${say(`point${points[+(degrees < 0)]}`)}`;
  const checks = standing(job, "clock").map(
    (check) =>
      `${signedText(clockCorrectionOf(job, check), 2)} s (${when(check.ms).time.slice(0, 5)})`,
  );
  const weather = standing(job, "weather").map(({ values = [], units }) =>
    [
      measureText(Number(values[0]), "pressure", units),
      measureText(Number(values[1]), "temperature", units),
    ].join(", "),
  );
  const facts = [
    [
      "date",
      `${when((standing(job, "reading")[0] ?? job.entries[0]).ms).date}, ${zoneText(settings.offsetMs ?? 0)}`,
    ],
    ["station", settings.station],
    [
      "position",
      `${place(station.latitude, "NS")}, ${place(station.longitude, "EW")}, ${measureText(station.height, "length", settings.units)}`,
    ],
    ["observer", [settings.observer, settings.licence].filter(Boolean).join(", ")],
    ["job", settings.job],
    ["instrument", settings.instrument],
    ["compensator", settings.compensator && say(settings.compensator)],
    ["clockSource", settings.clockSource],
    ["clockChecks", checks.join("; ")],
    ["weather", weather.join("; ")],
    ["grid", gridOf(job)?.title],
  ];
  return facts.flatMap(([name = "", text]) => (text ? [[say(name), text]] : []));
}

function drawPrintout() {
  if (!jobEntry()) return;
  const { lines } = theAnswer();
  const { quality, queries } = answerLines();
  const areFew = lines.flatMap(({ shots }) => shots).length <= MOST_SHOTS;
  const columns = element(
    "div",
    ...lines.flatMap((line) => [
      element("h2", markTitle(line.mark)),
      (areFew ? shotsTable : setsTable)(line),
    ]),
  );
  columns.className = "columns";
  byId("printout").replaceChildren(
    element("h1", say("fieldResult")),
    tableOf(records()),
    ...lines.flatMap((line) => [element("h2", markTitle(line.mark)), tableOf(lineFacts(line))]),
    element("p", quality),
    ...queries.map((query) => element("strong", query)),
    columns,
    element("p", say("ownReduction")),
  );
}

addEventListener("beforeprint", drawPrintout);
onTap(byId("print"), () => {
  drawPrintout();
  print();
});
