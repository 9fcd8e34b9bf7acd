// Showing one screen at a time, and telling a meant tap from the second half of a double one.

/** @import {Page} from "./types.js" */

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {(id: string) => HTMLInputElement} */
export const fieldById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {Page} */
export const PAGE = JSON.parse(byId("data").textContent ?? "");

/** @type {(key: string, values?: Record<string, string | number>) => string} */
export const say = (key, values = {}) =>
  PAGE.texts[key].replace(/\{(\w+)\}/g, (_, name) => String(values[name]));

/** @type {Record<string, () => void>} What draws each screen. */
export const SCREENS = {};
export const shown = { screen: "" };

const DEAF_MS = 500;
const touch = { changedAt: -Infinity, changes: 0, changesAtDown: 0, key: "", spared: "" };

/** @param {string} screen */
export function show(screen) {
  shown.screen = screen;
  for (const section of document.querySelectorAll("section"))
    section.hidden = section.id !== screen;
  deafen();
  SCREENS[screen]?.();
}

/**
 * Ignores taps for a moment, and the lifting of a finger that is down.
 * @param {string} [spared] A selector of what still takes taps, since it has not changed.
 */
export function deafen(spared = "") {
  touch.spared = spared;
  touch.changedAt = performance.now();
  touch.changes += 1;
}

const isDeaf = () => performance.now() - touch.changedAt < DEAF_MS;

/** @param {Event} event */
function ignore(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

addEventListener(
  "pointerdown",
  (event) => {
    const spared =
      touch.spared && event.target instanceof Element && event.target.closest(touch.spared);
    const ignored = isDeaf() && !spared;
    touch.changesAtDown = ignored ? -1 : touch.changes;
    if (ignored) ignore(event);
  },
  true,
);
for (const type of /** @type {const} */ (["mousedown", "click"])) {
  addEventListener(
    type,
    (event) => event.detail && touch.changesAtDown !== touch.changes && ignore(event),
    true,
  );
}
// A key is ignored only if it is the one that has just changed the screen.
addEventListener(
  "keydown",
  (event) => {
    const typing = event.target instanceof HTMLInputElement && event.key === " ";
    if (
      ["Enter", " "].includes(event.key) &&
      !typing &&
      (event.repeat || (event.key === touch.key && isDeaf()))
    )
      ignore(event);
    touch.key = event.key;
  },
  true,
);
addEventListener("input", () => (touch.key = ""), true);

/** @type {(button: HTMLElement, action: () => void) => HTMLElement} */
export function onTap(button, action) {
  button.addEventListener("click", () => {
    deafen();
    button.blur();
    action();
  });
  return button;
}

/**
 * Acts as the finger goes down, or on the space bar. `lagMs` is how long ago that was.
 * @type {(screen: string, id: string, action: (lagMs: number) => void) => void}
 */
export function onStamp(screen, id, action) {
  const stamp = (/** @type {Event} */ event) => {
    const lag = performance.now() - event.timeStamp;
    event.preventDefault();
    event.stopImmediatePropagation();
    deafen();
    action(lag > 0 && lag < 1000 ? lag : 0);
  };
  byId(id).addEventListener("pointerdown", stamp);
  byId(id).addEventListener("click", (event) => event.detail || stamp(event)); // from a screen reader
  addEventListener(
    "keydown",
    (event) => event.key === " " && shown.screen === screen && stamp(event),
  );
}

/** @type {(tag: string, ...content: (string | Node)[]) => HTMLElement} */
export function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/** @type {(rows: string[][], headings?: string[]) => HTMLElement} */
export function tableOf(rows, headings) {
  const row = (/** @type {string} */ tag, /** @type {string[]} */ cells) =>
    element("tr", ...cells.map((cell) => element(tag, cell)));
  const body = rows.map((cells) => row("td", cells));
  return element("table", ...(headings ? [row("th", headings)] : []), ...body);
}

/** @type {(text: string, action: () => void, detail?: string) => HTMLElement} */
export const button = (text, action, detail = "") =>
  onTap(element("button", text, ...(detail ? [element("small", detail)] : [])), action);

/** @param {Record<string, string>} texts By the id of each element. */
export function write(texts) {
  for (const [id, text] of Object.entries(texts))
    if (byId(id).textContent !== text) byId(id).textContent = text;
}
