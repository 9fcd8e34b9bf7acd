// A form's values, as a list of texts for each name.

import { element, make } from "./page.js";

/** @typedef {Record<string, string[]>} Values */

/** @param {string} id */
const controlsOf = (id) => [
  .../** @type {NodeListOf<HTMLInputElement>} */ (element(id).querySelectorAll("[name]")),
];

/** @param {string} id */
export function valuesOf(id) {
  /** @type {Values} */
  const values = {};
  for (const control of controlsOf(id)) {
    const isGiven = control.type === "checkbox" ? control.checked : control.value.trim();
    if (isGiven) (values[control.name] ??= []).push(control.value);
  }
  return values;
}

/**
 * Fills in a form, and unfolds it if a value would be out of sight.
 * @param {string} id
 * @param {Values} values
 */
export function fill(id, values) {
  for (const control of controlsOf(id)) {
    const own = values[control.name] ?? [];
    if (control.type === "checkbox") control.checked = own.includes(control.value);
    else control.value = own[0] ?? "";
    if (own.length) control.closest("details")?.setAttribute("open", "");
  }
}

/**
 * Lists the faults, and marks the control that each one opens with.
 * @param {string} id the form's
 * @param {string} list
 * @param {string[]} faults
 */
export function showFaults(id, list, faults) {
  let texts = faults;
  for (const control of controlsOf(id)) {
    const opening = `${control.dataset.flag?.slice(2)}: `;
    const isFaulty = faults.some((fault) => fault.startsWith(opening));
    control.setAttribute("aria-invalid", String(isFaulty));
    if (isFaulty) control.closest("details")?.setAttribute("open", "");
    const label = `${control.labels?.[0]?.textContent}: `;
    texts = texts.map((text) => (text.startsWith(opening) ? text.replace(opening, label) : text));
  }
  element(list).replaceChildren(...texts.map((text) => make("li", {}, text)));
}

/**
 * Calls `change` when a value is changed, or Enter is pressed.
 * @param {string} id
 * @param {() => void} change
 */
export function onChange(id, change) {
  element(id).addEventListener("change", change);
  element(id).addEventListener("submit", (event) => {
    event.preventDefault();
    change();
  });
}
