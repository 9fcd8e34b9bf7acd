// A book's cells in an editable table. The rows are the caller's: a change makes new ones.

import { element } from "./page.js";

/** @typedef {string[][]} Rows */
/** @typedef {{kind: "fault" | "warning" | "struck", text: string, cells: number[][]}} Note */

const [SPARE_LINES, NEAR_LINES] = [12, 12];
const [LETTER_PX, NARROWEST_PX, WIDEST_PX, ROW_PX] = [7.6, 84, 170, 24];
const NUMBERS = {
  field: "line",
  title: "",
  frozen: true,
  width: 46,
  editor: false,
  cssClass: "number",
};
const KINDS = ["fault", "warning", "struck"];

/** @type {any} Tabulator, which has no types of its own */
let table;
/** @type {Rows} */
let rows = [];
/** @type {Map<string, Note[]>} by line and column */
let notes = new Map();
/** @type {number[]} */
let headings = [];
/** @type {Set<number>} the lines that have been drawn */
const drawn = new Set();
/** @type {(rows: Rows) => void} */
let changed;

/** @param {(rows: Rows) => void} onChange */
export function start(onChange) {
  changed = onChange;
  table = new /** @type {any} */ (window).Tabulator("#grid", {
    height: "100%",
    rowHeight: ROW_PX,
    index: "line",
    columnDefaults: { headerSort: false, editor: "input", resizable: "header" },
    selectableRange: 1,
    selectableRangeRows: true,
    editTriggerEvent: "dblclick",
    clipboard: "copy",
    clipboardCopyStyled: false,
    clipboardCopyRowRange: "range",
    clipboardCopyConfig: { rowHeaders: false, columnHeaders: false },
    rowFormatter: paint,
  });
  table.on("cellEdited", (/** @type {any} */ cell) => {
    changed((rows = withCells(placeOf(cell), [[cell.getValue()]])));
    const [column, width] = [cell.getColumn(), widthFor(cell.getValue().length)];
    if (width > column.getWidth()) column.setWidth(width);
    paint(cell.getRow());
  });
  for (const event of ["rangeAdded", "rangeChanged"]) table.on(event, tellOfCell);
  element("grid").addEventListener("keydown", onKey, { capture: true });
  element("grid").addEventListener("paste", onPaste);
  return new Promise((resolve) => table.on("tableBuilt", resolve));
}

/**
 * Shows those rows. Unless they are of another book, the view and the cursor stay.
 * @param {Rows} shown
 */
export async function show(shown, isAnother = false) {
  const [at, top] = [isAnother ? [1, 0] : cursor(), isAnother ? 0 : holder().scrollTop];
  const hadFocus = element("grid").contains(document.activeElement);
  rows = shown;
  if (isAnother) mark([], []);
  const lines = Array.from({ length: rows.length + SPARE_LINES }, (_none, k) => ({
    ...rows[k],
    line: k + 1,
  }));
  table.blockRedraw();
  table.setColumns([NUMBERS, ...columns()]);
  await table.replaceData(lines);
  drawn.clear();
  table.restoreRedraw();
  holder().scrollTop = top;
  select(at, hadFocus);
}

/**
 * @param {Note[]} told
 * @param {number[]} lines those of the headings
 */
export function mark(told, lines) {
  [notes, headings] = [new Map(), lines];
  for (const note of told) {
    for (const cell of note.cells) notes.set(`${cell}`, [...(notes.get(`${cell}`) ?? []), note]);
  }
  [...drawn]
    .map((line) => table.getRow(line))
    .filter(Boolean)
    .forEach(paint);
  tellOfCell();
}

/**
 * Scrolls to a cell, and puts the cursor on it.
 * @param {number[]} place its line and column
 */
export async function goTo(place, withFocus = true) {
  const below = place[0] - headings[0];
  const top = below >= 0 && below < NEAR_LINES ? headings[0] : place[0];
  await table.getRow(Math.max(top - 2, 1)).scrollTo("top", true);
  select(place, withFocus);
}

/** The line and the column of the cursor. */
export function cursor() {
  const range = table.getRanges()[0];
  const [row, column] = [range?.getRows()[0], range?.getColumns().find(isOfCells)];
  return [row?.getIndex() ?? 1, Number(column?.getField() ?? 0)];
}

/** @param {number} line */
export function isStruck(line) {
  return rows[line - 1]?.some((_text, k) => notes.get(`${line},${k}`)?.some(isOfStriking));
}

/** @param {Note} note */
const isOfStriking = (note) => note.kind === "struck";
/** @param {any} column */
const isOfCells = (column) => column.getField() !== "line";
/** @param {any} cell */
const placeOf = (cell) => [cell.getRow().getIndex(), Number(cell.getField())];
/** @param {number[]} place */
const cellAt = ([line, column]) => table.getRow(line)?.getCell?.(String(column));
const holder = () => table.rowManager.element;

/**
 * @param {number[]} place
 * @param {boolean} withFocus
 */
function select(place, withFocus) {
  const [cell, focused] = [cellAt(place), document.activeElement];
  if (cell) table.getRanges()[0]?.setBounds(cell, cell);
  if (withFocus) holder().focus({ preventScroll: true });
  else if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  tellOfCell();
}

/** As wide as the table's own cells, and the labels of the keys. A key's value spills over. */
function columns() {
  const count = rows.reduce((most, row) => Math.max(most, row.length), 5) + 1;
  const sample = rows.slice(0, 300);
  return Array.from({ length: count }, (_none, k) => {
    const sizing = sample.filter((row) => row.slice(k + 1).some(Boolean) || (k > 2 && row[k]));
    const letters = Math.max(0, ...sizing.map((row) => row[k]?.length ?? 0));
    const width = widthFor(letters);
    const first = k < 26 ? "" : String.fromCharCode(64 + Math.floor(k / 26));
    return { title: first + String.fromCharCode(65 + (k % 26)), field: String(k), width };
  });
}

/** @param {number} letters */
function widthFor(letters) {
  return Math.min(Math.max(LETTER_PX * letters + 16, NARROWEST_PX), WIDEST_PX);
}

/** By classes alone, since to draw the line again would close an editor in it. @param {any} row */
function paint(row) {
  drawn.add(row.getIndex());
  row.getElement().classList.toggle("heading", headings.includes(row.getIndex()));
  for (const cell of row.getCells().filter(isOfCells)) {
    const [[line, column], shown] = [placeOf(cell), cell.getElement()];
    const own = notes.get(`${line},${column}`) ?? [];
    for (const kind of KINDS) {
      shown.classList.toggle(
        kind,
        own.some((note) => note.kind === kind),
      );
    }
    const isLast = rows[line - 1]?.findLastIndex(Boolean) === column;
    const isLong = LETTER_PX * cell.getValue()?.length > cell.getColumn().getWidth() - 12;
    shown.classList.toggle("spills", isLast && isLong);
    shown.title = textsOf(own);
  }
}

/** @param {Note[]} own */
const textsOf = (own) => [...new Set(own.map((note) => note.text))].join("\n");

/** What is wrong at the cursor; or else any text of its line that is too long for a cell. */
function tellOfCell() {
  const long = rows[cursor()[0] - 1]?.findLast((text) => LETTER_PX * text.length > WIDEST_PX);
  element("cell-note").textContent = textsOf(notes.get(`${cursor()}`) ?? []) || (long ?? "");
}

/**
 * New rows, with a block of texts from that place on.
 * @param {number[]} place
 * @param {Rows} block
 */
function withCells([line, column], block) {
  const made = [...rows];
  block.forEach((texts, down) => {
    while (made.length < line + down) made.push([]);
    const row = (made[line + down - 1] = [...made[line + down - 1]]);
    while (row.length < column) row.push("");
    row.splice(column, texts.length, ...texts);
  });
  return made;
}

/** @param {Rows} block put at the cursor */
function put(block) {
  const made = withCells(cursor(), block);
  changed(made);
  return show(made);
}

/** The keys of a spreadsheet that the table lacks. @param {KeyboardEvent} event */
function onKey(event) {
  if (event.target instanceof HTMLInputElement) {
    const [line, column] = cursor();
    const beside = [line, Math.max(column + (event.shiftKey ? -1 : 1), 0)];
    const next = { Enter: [line + 1, column], Tab: beside }[event.key];
    if (!next) return;
    event.preventDefault();
    event.stopPropagation();
    event.target.blur(); // which takes its text
    select(next, true);
    return;
  }
  const isLetter = event.key.length === 1 && !(event.ctrlKey || event.metaKey);
  if (event.key === "Escape") element("strike").focus();
  else if (["Delete", "Backspace"].includes(event.key)) {
    const range = table.getRanges()[0];
    const blanks = range
      .getColumns()
      .filter(isOfCells)
      .map(() => "");
    void put(range.getRows().map(() => blanks));
  } else if (isLetter || ["F2", "Dead"].includes(event.key)) {
    cellAt(cursor()).edit();
    if (event.key !== "F2") element("grid").querySelector("input")?.select();
  }
}

/** Cells from a spreadsheet, however many. @param {ClipboardEvent} event */
function onPaste(event) {
  if (event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  const lines = event.clipboardData?.getData("text").replace(/\r?\n$/, "");
  if (lines) void put(lines.split(/\r?\n/).map((line) => line.split("\t")));
}
