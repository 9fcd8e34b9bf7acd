// The answer in words: a few lines for the watch, and a screen with every set.

import { MARK } from "./job.js";
import { byId, element, say, SCREENS } from "./screens.js";
import { theAnswer, theJob, thePointings } from "./state.js";
import { circleText, signedText, smallText } from "./values.js";

/** The azimuth, how good it is, the last set, and the queries. */
export function answerLines() {
  const { azimuth, sigma, scatter, sets, queries, reached } = theAnswer();
  const { angles, wanted } = theJob().settings;
  const asked = queries.map(({ kind, numbers, size }) =>
    say(`${kind}Query`, {
      numbers: numbers.join(", "),
      size: smallText(size, angles),
      seconds: signedText(size, 0),
    }),
  );
  const last = sets.at(-1);
  if (azimuth === null || !last) return { value: "", quality: "", set: "", queries: asked };
  const faces = ["L", "R"].flatMap((face, k) => {
    const value = last.faces[k];
    return value === null ? [] : `${say(face)} ${circleText(value, angles)}`;
  });
  const aim = say(reached ? "reached" : sigma <= Number(wanted) ? "unconfirmed" : "notReached", {
    wanted: smallText(Number(wanted), angles),
  });
  return {
    value: `${circleText(azimuth, angles, 1)} ± ${smallText(sigma, angles)}`,
    quality:
      scatter === null ? aim : `${say("scatter", { size: smallText(scatter, angles) })} · ${aim}`,
    set: `${say("set")} ${last.label}: ${faces.join("  ")}`,
    queries: asked,
  };
}

SCREENS.answer = () => {
  const { sets, clock } = theAnswer();
  const { value, quality, queries } = answerLines();
  const text = (/** @type {number | null} */ degrees) =>
    degrees === null ? "—" : circleText(degrees, theJob().settings.angles);
  const rows = sets.map(({ label, faces, azimuth }) => [label, ...faces.map(text), text(azimuth)]);
  const table = [[say("set"), say("L"), say("R"), say("mean")], ...rows].map((cells, k) =>
    element("tr", ...cells.map((cell) => element(k ? "td" : "th", cell))),
  );
  const hasMark = thePointings().some(({ entry }) => entry.target === MARK);
  const byZenith =
    clock &&
    say("clockByZenith", { seconds: signedText(clock.seconds, 1), sigma: clock.sigma.toFixed(1) });
  byId("answer-body").replaceChildren(
    ...(value
      ? [element("h2", value), element("p", quality)]
      : [element("p", say(hasMark ? "needsSky" : "needsMark"))]),
    ...queries.map((query) => element("strong", query)),
    ...(rows.length ? [element("table", ...table)] : []),
    ...(byZenith ? [element("p", byZenith)] : []),
    element("p", say("lastWord")),
  );
};
