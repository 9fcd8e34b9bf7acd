// The numeric pad, which takes a pointing's readings, the weather, or the time of a signal.

const FAR = [0.5, 0.25]; // degrees, on the horizontal and the vertical circle
const DEGREES_A_MS = 15 / 3.6e6;
const fields = [byId("field-0"), byId("field-1")];
let active = 0;

// For each kind of draft: its title, its fields, and the entry that it becomes.
const FORMS = {
  reading(draft) {
    const item = itemOf(draft);
    const circles = item.mark ? ["horizontal"] : ["horizontal", "vertical"];
    return {
      title: `${item.name} · ${item.faceName}`,
      fields: circles.map((circle) => [say(circle), readAngle]),
      hint: PROGRAM.turn === 360 ? say("sexagesimalHint") : "",
      queries: (values) => circles.flatMap((circle, k) => {
        const off = surprise(item, k, values[k]);
        // A star taken early or late has moved on; an hour's lateness excuses no more.
        const moved = item.mark ? 0 : Math.min(Math.abs(draft.ms - item.at) * DEGREES_A_MS, 1);
        const difference = `${Math.abs(off).toFixed(2)}°`;
        return Math.abs(off) > FAR[k] + moved ? [say("far", { circle: say(circle), difference })] : [];
      }),
    };
  },
  weather: () => ({
    title: say("weather"),
    fields: [[say("pressure"), readNumber(250, 1100)], [say("temperature"), readNumber(-90, 60)]],
  }),
  clock: (draft) => ({
    title: say("clock"),
    fields: [[say("signal"), readTimeOfDay]],
    extras: ([signal]) => ({ seconds: wrap(signal - (draft.ms + PROGRAM.offsetMs) / 1000, 86400) }),
  }),
};

const form = () => FORMS[log.draft.kind](log.draft);
const parsed = () => form().fields.map(([, read], k) => read(fields[k].value));

function startDraft(draft, typed = ["", ""]) {
  change(() => (log.draft = { ...draft, typed }));
  showEntry();
}

function showEntry() {
  const { title, fields: wanted } = form();
  byId("entry-title").textContent = title;
  byId("entry-time").textContent = local(log.draft.ms).time;
  byId("minus").hidden = log.draft.kind !== "weather";
  fields.forEach((field, k) => {
    field.parentElement.hidden = !wanted[k];
    field.value = log.draft.typed[k];
    byId(`label-${k}`).textContent = wanted[k]?.[0] ?? "";
  });
  show("entry");
  activate(0);
  typed();
}

function activate(k) {
  active = k;
  fields.forEach((field, n) => field.classList.toggle("active", n === k));
  fields[k].focus();
}

function hint(text, isQuery = false) {
  byId("hint").textContent = text;
  byId("hint").classList.toggle("query", isQuery);
  byId("query").hidden = !isQuery;
  byId("typing").hidden = isQuery;
}

function typed() {
  const draft = { ...log.draft, typed: fields.map((field) => field.value) };
  change(() => (log.draft = draft));
  parsed().forEach((value, k) => (byId(`shown-${k}`).textContent = value?.shown ?? ""));
  hint(form().hint ?? "");
}

function press(key) {
  const text = fields[active].value;
  const edits = { "⌫": text.slice(0, -1), "−": text[0] === "-" ? text.slice(1) : `-${text}` };
  fields[active].value = edits[key] ?? text + key;
  fields[active].focus();
  typed();
}

function next() {
  const values = parsed();
  const missing = values.indexOf(null);
  if (missing >= 0) {
    if (missing === active || fields[missing].value) hint(say("invalid"));
    return activate(missing);
  }
  const queries = form().queries?.(values.map((one) => one.value)) ?? [];
  return queries.length ? hint(queries.join(" "), true) : accept();
}

function accept() {
  const { typed: _, ...draft } = log.draft;
  const values = parsed().map((one) => one.value);
  const entry = { ...draft, values, written: parsed().map((one) => one.written) };
  record({ ...entry, ...form().extras?.(values) });
  const seconds = log.entries.at(-1).seconds?.toFixed(2);
  showWatch(seconds ? say("correction", { seconds }) : "");
}

fields.forEach((field, k) => {
  field.addEventListener("input", typed);
  field.addEventListener("focus", () => activate(k));
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.repeat) next();
  });
});
for (const key of [...byId("pad").children, byId("minus")]) key.onclick = () => press(key.textContent);
byId("next").onclick = next;
byId("keep").onclick = accept;
byId("retype").onclick = () => {
  typed();
  activate(0);
};
byId("cancel").onclick = () => {
  change(() => (log.draft = null));
  showWatch();
};
