// The books that are open, their tabs, and each one's earlier states.

import { element, make, texts } from "./page.js";
import { keep, kept } from "./store.js";

/** @typedef {{name: string, rows: import("./grid.js").Rows, warnings: string[]}} Opened */
/** @typedef {Opened & {key: string, edited: boolean}} Book */

const MOST_UNDONE = 200;

/** @type {Book[]} */
export const books = await kept("books");
/** @type {Book | undefined} the one in view */
export let shown = books.find((book) => book.key === sessionStorage.shown) ?? books.at(-1);
/** @type {WeakMap<Book, Pick<Book, "rows" | "edited">[]>} */
const earlier = new WeakMap();

/** Opens a book, under a name that no other has, whatever its suffix. @param {Opened} opened */
export function add({ name, rows, warnings }) {
  const stems = new Set(books.map((book) => stemOf(book.name)));
  let own = name;
  for (let n = 2; stems.has(stemOf(own)); n++) {
    own = name.replace(/(\.[^.]*)?$/, `-${n}$1`);
  }
  const key = `${Date.now()} ${String(books.length).padStart(4, "0")}`;
  books.push((shown = { key, name: own, rows, warnings, edited: false }));
  keep("books", key, shown);
}

/** @param {string} name */
const stemOf = (name) => name.replace(/\.[^.]*$/, "");

/** @param {Book} book */
export function choose(book) {
  shown = book;
}

/** @param {import("./grid.js").Rows} rows the new ones of the book in view */
export function change(rows) {
  if (!shown) return;
  const states = [...(earlier.get(shown) ?? []), { rows: shown.rows, edited: shown.edited }];
  earlier.set(shown, states.slice(-MOST_UNDONE));
  keep("books", shown.key, Object.assign(shown, { rows, edited: true }));
}

export const canUndo = () => Boolean(shown && earlier.get(shown)?.length);

export function undo() {
  if (shown) keep("books", shown.key, Object.assign(shown, earlier.get(shown)?.pop()));
}

/** @param {(closed: boolean) => void} onChoice called when a tab is chosen or closed */
export function showTabs(onChoice) {
  sessionStorage.shown = shown?.key;
  const tabs = books.flatMap((book) => {
    const tab = make("button", { ariaPressed: String(book === shown) }, book.name);
    const ariaLabel = `${texts.close} ${book.name}`;
    const cross = make("button", { className: "close", ariaLabel, title: texts.close }, "×");
    tab.addEventListener("click", () => {
      choose(book);
      onChoice(false);
    });
    cross.addEventListener("click", () => {
      if (book.edited && !confirm(texts.discard)) return;
      books.splice(books.indexOf(book), 1);
      keep("books", book.key);
      if (book === shown) shown = books.at(-1);
      onChoice(true);
    });
    return [tab, cross];
  });
  const hadFocus = element("books").contains(document.activeElement);
  element("books").replaceChildren(...tabs);
  const chosen = tabs.find((tab) => tab.ariaPressed === "true");
  chosen?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (hadFocus) chosen?.focus();
}
