// The dialog that turns an instrument's file into a book.

import { fill, showFaults, valuesOf } from "./forms.js";
import { element, input, make } from "./page.js";
import { faultsOf, latest, upload } from "./server.js";

const FORM = "import-form";

const dialog = /** @type {HTMLDialogElement} */ (element("importing"));
const askImport = latest("import", element("import-notes"));

/**
 * The book that the user makes of the file; or nothing, if they cancel.
 * @param {{name: string, content: string}} file
 * @returns {Promise<import("./books.js").Opened | undefined>}
 */
export function imported(file) {
  const listening = new AbortController();
  const { signal } = listening;
  fill(FORM, {});
  input("times").value = "";
  element("points").replaceChildren();
  element("instrument-file").textContent = file.name;
  dialog.showModal();
  return new Promise((resolve) => {
    /** @param {Event} event */
    async function accept(event) {
      event.preventDefault();
      const book = await preview(file);
      if (!book) return;
      resolve(book);
      dialog.close();
    }
    dialog.addEventListener("change", () => preview(file), { signal });
    dialog.addEventListener("submit", accept, { signal });
    element("cancel").addEventListener("click", () => dialog.close(), { signal });
    dialog.addEventListener("close", () => resolve(listening.abort() ?? undefined), { signal });
    void preview(file);
  });
}

/** @param {{name: string, content: string}} file */
async function preview(file) {
  const boxes = [...element("points").querySelectorAll("input")];
  const targets = Object.fromEntries(boxes.map((box) => [box.dataset.point, box.value]));
  try {
    const chosen = input("times").files?.[0];
    const times = chosen && (await upload(chosen));
    const book = await askImport({ file, times, targets, options: valuesOf(FORM) });
    showFaults(FORM, "import-notes", []);
    for (const text of book.warnings) {
      element("import-notes").append(make("li", { className: "warning" }, text));
    }
    element("import-command").textContent = book.command;
    showPoints(book.points, boxes);
    return book;
  } catch (error) {
    showFaults(FORM, "import-notes", faultsOf(error));
    return undefined;
  }
}

/**
 * A box for each point, which shows what it is now taken for. One that is in use is left be.
 * @param {[string, string][]} points
 * @param {HTMLInputElement[]} boxes
 */
function showPoints(points, boxes) {
  const known = new Map(boxes.map((box) => [box.dataset.point, box]));
  const named = new Set(points.map(([point]) => point));
  for (const [point, box] of known) if (!named.has(point ?? "")) box.parentElement?.remove();
  for (const [point, target] of points) {
    const box = known.get(point) ?? document.createElement("input");
    [box.dataset.point, box.placeholder] = [point, target];
    if (!known.has(point)) element("points").append(make("label", {}, point, box));
  }
}
