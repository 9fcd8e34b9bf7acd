// The screens, and what each button does.

let screen = "start";
let fingerDown = false;

function show(name) {
  screen = name;
  for (const section of document.querySelectorAll("section")) section.hidden = section.id !== name;
}

function showWatch(status = "") {
  const [index, ...later] = pending();
  const item = PROGRAM.items[index];
  const done = entriesOf("reading", "skip").flatMap((entry) => entry.items ?? entry.item ?? []).length;
  const facts = item ? [item.time, say("face", { face: item.faceName }), item.detail] : [];
  byId("progress").textContent = item ? `${done + 1} / ${done + 1 + later.length}` : "";
  byId("name").textContent = item?.name ?? say("done");
  byId("detail").textContent = facts.filter(Boolean).join(" · ");
  byId("set-horizontal").textContent = item?.settings[0] ?? "—";
  byId("set-vertical").textContent = item?.settings[1] ?? "—";
  byId("status").textContent = status;
  byId("stamp").textContent = say(item?.mark ? "readMark" : "stamp");
  byId("stamp").hidden = byId("skip").disabled = !item;
  byId("finish").hidden = Boolean(item);
  byId("undo").disabled = !log.entries.length;
  drawFinder(item);
  show("watch");
  tick();
}

function tick() {
  const item = PROGRAM.items[pending()[0]];
  const now = trueNow();
  byId("now").textContent = local(now).time.slice(0, 8);
  byId("countdown").textContent = item ? countdownText(item.at - now) : "";
  beepIfDue(item && !item.mark && screen === "watch" ? (item.at - now) / 1000 : Infinity);
}

function stamp(event) {
  const ms = momentOf(event);
  if (screen === "signal") {
    const minute = local(Math.round(ms / 60000) * 60000).time;
    startDraft({ kind: "clock", ms }, [`${minute.slice(0, 2)}.${minute.slice(3, 5)}00`, ""]);
  } else if (screen === "watch" && pending().length) {
    startDraft({ kind: "reading", item: pending()[0], ms });
  }
}

// Undoing a reading gives it back for correction, since its moment cannot be had again.
function undo() {
  const entry = change(() => log.entries.pop());
  if (entry?.kind === "reading") {
    const { values: _, written, ...draft } = entry;
    const packed = (text = "") => text.replace(/ (\d\d?) (\d\d?)\.?/, (_, m, s) =>
      `.${m.padStart(2, "0")}${s.padStart(2, "0")}`);
    return startDraft(draft, [packed(written[0]), packed(written[1])]);
  }
  const names = { skip: "skip", weather: "weather", clock: "clock" };
  const what = entry?.kind === "spare" ? PROGRAM.items[entry.items[0]].name : say(names[entry.kind]);
  return showWatch(say("undone", { what }));
}

function button(text, action) {
  return Object.assign(document.createElement("button"), { textContent: text, onclick: action });
}

function showMenu() {
  const now = trueNow();
  const away = (mark) => Math.abs(mark.at - now);
  const tonight = Math.min(...PROGRAM.extraMarks.map(away));
  byId("marks").replaceChildren(...PROGRAM.extraMarks.flatMap((mark, extra) =>
    away(mark) > tonight ? [] : button(say("markIn", { face: mark.faceName }), () =>
      startDraft({ kind: "reading", extra, ms: Date.now() }))));
  byId("spares").replaceChildren(...sparesLeft(now).map((items) =>
    button(say("spare", PROGRAM.items[items[0]]), () => {
      record({ kind: "spare", items });
      showWatch();
    })));
  byId("book").hidden = true;
  show("menu");
}

for (const id of ["stamp", "signal-stamp"]) {
  byId(id).addEventListener("pointerdown", (event) => {
    event.preventDefault();
    fingerDown = true;
    stamp(event);
  }, { passive: false });
}
// The pad appears under the stamping finger, whose lifting must not press a key.
addEventListener("pointerdown", () => (fingerDown = false), true);
addEventListener("click", (event) => {
  if (fingerDown && event.detail) event.stopPropagation();
  fingerDown = false;
}, true);
addEventListener("keydown", (event) => {
  if (event.key !== " ") return;
  if (event.repeat || screen === "watch" || screen === "signal") event.preventDefault();
  if (!event.repeat) stamp(event);
});
addEventListener("storage", () => {
  load();
  if (screen === "watch" || (screen === "entry" && !log.draft)) showWatch();
});
document.addEventListener("visibilitychange", () => {
  if (!document.hidden && screen !== "start") wake();
});
addEventListener("beforeunload", (event) => {
  if (!storing && log.entries.length) event.preventDefault();
});

const actions = {
  begin() {
    (log.draft ? showEntry : showWatch)();
    wake();
  },
  skip() {
    // A star that is clouded out is lost for the rest of its visit.
    const [item] = pending();
    const { visit, set } = PROGRAM.items[item];
    const items = visit ? pending().filter((k) => PROGRAM.items[k].set === set) : [item];
    record({ kind: "skip", item, items });
    showWatch();
  },
  undo,
  more: showMenu,
  save: saveBook,
  finish: saveBook,
  weather: () => startDraft({ kind: "weather", ms: Date.now() }),
  clock: () => show("signal"),
  "menu-back": () => showWatch(),
  "signal-back": () => showWatch(),
  "show-book": () => Object.assign(byId("book"), { value: bookText(), hidden: false }).select(),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

change(() => {}); // finds out, before the night begins, whether this browser will store
for (const note of PROGRAM.notes) {
  byId("notes").append(Object.assign(document.createElement("p"), { textContent: note }));
}
if (log.entries.length) byId("begin").textContent = say("resume", { count: entriesOf("reading").length });
setInterval(tick, 100);
