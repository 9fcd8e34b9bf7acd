// What the three screens share: elements, the command at the foot, and lists of faults.

/** The texts that the scripts need, which the server put on the body in the page's language. */
export const texts = /** @type {Record<string, string>} */ (document.body.dataset);

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const input = (id) => /** @type {HTMLInputElement} */ (element(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} text which is empty to take the alert away */
export function alertOf(text) {
  element("alert").hidden = !text;
  /** @type {Element} */ (element("alert").firstElementChild).textContent = text;
}

/** @type {Record<string, string>} */
const commands = {};

/**
 * Keeps a screen's command, and shows that of the screen in view.
 * @param {string} screen
 * @param {string} [command]
 */
export function showCommand(screen, command = commands[screen] ?? "") {
  commands[screen] = command;
  if (!element(screen).hidden) element("command").textContent = command;
}

/**
 * Puts one of the server's documents in a box. It has escaped whatever the user wrote.
 * Its rows and dots that stand for something can then be reached by Tab and the arrows.
 * @param {HTMLElement} box
 * @param {string} html
 */
export function showDocument(box, html) {
  box.innerHTML = html;
  for (const group of box.querySelectorAll("tbody, svg")) {
    keyed(group).forEach((each, k) => (each.tabIndex = k ? -1 : 0));
  }
}

/** @param {Element} within */
export const keyed = (within) => [
  .../** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll("[data-key]")),
];

/**
 * Calls `choose` when such a row or dot is clicked, or Enter or the space bar is pressed on it.
 * @param {HTMLElement} box
 * @param {(key: string, chosen: HTMLElement) => void} choose
 */
export function onChoice(box, choose) {
  /** @param {Event} event @returns {HTMLElement | null} */
  const under = (event) => /** @type {Element} */ (event.target).closest("[data-key]");
  box.addEventListener("click", (event) => {
    const chosen = under(event);
    if (chosen) choose(chosen.dataset.key ?? "", chosen);
  });
  box.addEventListener("keydown", (event) => {
    const chosen = under(event);
    const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
    if (!chosen || !(step || ["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    const group = keyed(chosen.closest("tbody, svg") ?? box);
    if (step) group[group.indexOf(chosen) + step]?.focus();
    else choose(chosen.dataset.key ?? "", chosen);
  });
}

/**
 * Calls `press` for each button in a box, with its data.
 * @param {string} id
 * @param {(data: DOMStringMap) => void} press
 */
export function onButtons(id, press) {
  for (const button of element(id).querySelectorAll("button")) {
    button.addEventListener("click", () => press(button.dataset));
  }
}
