// The Reduce screen: the book in view, and its answer beside it.

import * as shelf from "./books.js";
import { fill, onChange, valuesOf } from "./forms.js";
import * as grid from "./grid.js";
import { imported } from "./importing.js";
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
  texts,
} from "./page.js";
import { ask, download, faultsOf, latest, upload } from "./server.js";
import { keep, kept } from "./store.js";

/**
 * @typedef {object} Outcome of one book
 * @property {string} file its name in the answer
 * @property {string} answer
 * @property {number[]} headings their lines
 * @property {string[]} unknown the headings that were not understood
 * @property {grid.Note[]} notes
 */

const FORM = "reduce-form";

const askReduce = latest("reduce", element("results"));
/** @type {Outcome[]} for each book; none while a change is being reduced */
let outcomes = [];
/** @type {Promise<unknown> | undefined} */
let gridIsBuilt;
let isNewInView = true;

export async function start() {
  fill(FORM, (await kept("forms", FORM))[0] ?? { each: ["on"] });
  onChange(FORM, () => {
    keep("forms", FORM, valuesOf(FORM));
    void reduce();
  });
  element("open").addEventListener("click", () => input("files").click());
  input("files").addEventListener("change", async () => {
    const files = [...(input("files").files ?? [])];
    input("files").value = "";
    await open(files);
  });
  onMenu(input("blank"), (kind) => openFromServer("blank", { kind }));
  onMenu(input("example"), (name) => openFromServer("example", { name }));
  listenToEditing();
  onButtons("reduce-files", ({ kind }) =>
    download("reduce", { ...job(), kind, shown: placeInView() }),
  );
  onChoice(element("answer"), strikeShot);
}

/** @param {File[]} files */
export async function open(files) {
  const faults = [];
  for (const file of files) {
    try {
      const sent = await upload(file);
      const read = await ask("upload", sent);
      const book = read.instrument ? await imported(sent) : read;
      // What the import warned of was seen in its dialog, and is put right in the table.
      if (book) shelf.add(read.instrument ? { ...book, warnings: [] } : book);
    } catch (error) {
      faults.push(...faultsOf(error));
    }
  }
  alertOf(faults.join("\n"));
  await show();
}

/**
 * @param {string} task
 * @param {object} asked
 */
async function openFromServer(task, asked) {
  shelf.add(await ask(task, asked));
  await show();
}

/** Shows the book in view, and reduces the books unless they are as they were. */
export async function show(haveChanged = true) {
  element("reduce").classList.toggle("open", shelf.books.length > 0);
  element("reduce").classList.toggle("several", shelf.books.length > 1);
  shelf.showTabs(show);
  if (!shelf.shown) return showCommand("reduce", "");
  await (gridIsBuilt ??= grid.start(edit));
  await grid.show(shelf.shown.rows, (isNewInView = true));
  return haveChanged ? reduce() : showOutcome();
}

const job = () => ({ books: shelf.books, options: valuesOf(FORM) });
const placeInView = () => shelf.books.findIndex((book) => book === shelf.shown);

/** @param {grid.Rows} rows */
function edit(rows) {
  shelf.change(rows);
  return reduce();
}

/** A change that was not made in the table itself. @param {grid.Rows} rows */
async function replace(rows) {
  await Promise.all([edit(rows), grid.show(rows)]);
}

/**
 * Has the server change the book in view, unless the user has changed it meanwhile.
 * @param {string} task
 * @param {object} asked
 */
async function mend(task, asked) {
  const before = shelf.shown?.rows;
  const { rows } = await ask(task, { ...asked, rows: before });
  if (before === shelf.shown?.rows) await replace(rows);
}

function listenToEditing() {
  const [rows, line] = [() => shelf.shown?.rows ?? [], () => grid.cursor()[0]];
  /** @type {Record<string, () => unknown>} */
  const actions = {
    undo() {
      shelf.undo();
      return Promise.all([reduce(), grid.show(rows())]);
    },
    insert: () => replace(rows().toSpliced(line() - 1, 0, [])),
    delete: () => replace(rows().toSpliced(line() - 1, 1)),
    strike: () => mend("use", { line: line(), use: Boolean(grid.isStruck(line())) }),
  };
  for (const [id, act] of Object.entries(actions)) element(id).addEventListener("click", act);
  element("reduce").addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLInputElement;
    if (event.key === "z" && (event.ctrlKey || event.metaKey) && !isTyping) element("undo").click();
  });
}

/**
 * @param {string} key
 * @param {HTMLElement} chosen
 */
async function strikeShot(key, chosen) {
  const [state, line, ...name] = key.split(" ");
  const place = outcomes.findIndex((outcome) => outcome.file === name.join(" "));
  if (place < 0) return; // the answer is out of date, and its lines may have moved
  if (place !== placeInView()) {
    shelf.choose(shelf.books[place]);
    await show(false);
  }
  await mend("use", { line: Number(line), use: state === "struck" });
  const again = keyed(element("answer")).find(
    (each) => each.tagName === chosen.tagName && each.dataset.key?.split(" ")[1] === line,
  );
  again?.focus({ preventScroll: true });
}

async function reduce() {
  outcomes = [];
  input("undo").disabled = !shelf.canUndo();
  try {
    const result = await askReduce(job());
    outcomes = result.books;
    showDocument(element("batch"), result.table);
    showCommand("reduce", result.command);
  } catch (error) {
    const notes = faultsOf(error).map((text) => ({ kind: "fault", text, cells: [] }));
    const none = { file: "", answer: "", headings: [], unknown: [], notes };
    outcomes = shelf.books.map(() => /** @type {Outcome} */ (none));
    element("batch").replaceChildren();
  }
  await showOutcome();
}

async function showOutcome() {
  const outcome = outcomes[placeInView()];
  if (!outcome) return;
  const { answer, notes, headings } = outcome;
  input("undo").disabled = !shelf.canUndo();
  grid.mark(notes, headings);
  element("headings").replaceChildren(...outcome.unknown.map(headingMenu));
  element("no-answer").hidden = Boolean(answer);
  // An answer lists its own warnings, but not those of opening the file.
  element("faults").replaceChildren(
    ...(answer ? [] : notes).map(listed),
    ...(shelf.shown?.warnings ?? []).map((text) => make("li", { className: "warning" }, text)),
  );
  showAnswer(answer);
  if (!isNewInView) return;
  isNewInView = false;
  const fault = notes.find((note) => note.kind === "fault" && note.cells.length);
  await grid.goTo(fault?.cells[0] ?? [headings[0] ?? 1, 0], false);
}

/** @param {string} html */
function showAnswer(html) {
  showDocument(element("answer"), html);
  for (const dot of element("answer").querySelectorAll("circle[data-key]")) {
    const [state, line] = dot.getAttribute("data-key")?.split(" ") ?? [];
    const title = document.createElementNS(dot.namespaceURI, "title");
    title.textContent = `${texts.line} ${line}`;
    dot.append(title);
    Object.assign(dot, { role: "checkbox", ariaChecked: String(state === "used") });
  }
  const hint = make("p", { className: "hint" }, element("answer").dataset.hint ?? "");
  element("answer").querySelector("svg:has([data-key])")?.after(hint);
}

/** @param {grid.Note} note */
function listed({ kind, text, cells }) {
  const button = make("button", {}, text);
  button.addEventListener("click", () => grid.goTo(cells[0]));
  return make("li", { className: kind }, cells.length ? button : text);
}

/** @param {string} heading */
function headingMenu(heading) {
  const template = /** @type {HTMLTemplateElement} */ (element("heading-menu"));
  const label = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  label.children[0].textContent = heading;
  const menu = /** @type {HTMLSelectElement} */ (label.children[1]);
  onMenu(menu, (column) => mend("heading", { heading, column }));
  return label;
}

/**
 * Calls `choose` for a choice from a menu. The arrows only move through it, until Enter.
 * @param {HTMLInputElement | HTMLSelectElement} menu
 * @param {(value: string) => unknown} choose
 */
function onMenu(menu, choose) {
  let isBrowsing = false;
  const take = () => {
    if (!isBrowsing && menu.value) choose(menu.value);
    if (!isBrowsing) menu.value = "";
  };
  menu.addEventListener("keydown", (event) => {
    isBrowsing = /** @type {KeyboardEvent} */ (event).key !== "Enter";
    take();
  });
  menu.addEventListener("keyup", () => (isBrowsing = false));
  menu.addEventListener("change", take);
}
