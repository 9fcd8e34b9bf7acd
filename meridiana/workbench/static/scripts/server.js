// Asking the server for a piece of work, and hearing of its progress.

import { alertOf, element, make, showCommand, texts } from "./page.js";

const PATIENCE_MS = 400;

/** The server's word that the input is bad. */
export class Faults extends Error {
  /** @param {string[]} faults */
  constructor(faults) {
    super(faults.join("\n"));
    this.faults = faults;
  }
}

/** @type {Map<object, string>} what each piece of work that takes a while is doing */
const steps = new Map();
const showSteps = () => (element("progress").textContent = [...steps.values()].at(-1) ?? "");

/**
 * The result of a task. Throws Faults.
 * @param {string} task
 * @param {object} asked
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function ask(task, asked, signal) {
  let step = texts.working;
  const slow = setTimeout(() => steps.set(asked, step) && showSteps(), PATIENCE_MS);
  try {
    for await (const line of lines(task, asked, signal)) {
      if ("result" in line) return line.result;
      if ("faults" in line) throw new Faults(line.faults);
      step = `${line.progress}…`;
      if (steps.has(asked)) steps.set(asked, step);
      showSteps();
    }
    throw new Faults([texts.stopped]);
  } catch (error) {
    throw error instanceof TypeError ? new Faults([texts.stopped]) : error;
  } finally {
    clearTimeout(slow);
    steps.delete(asked);
    showSteps();
  }
}

/**
 * @param {string} task
 * @param {object} asked
 * @param {AbortSignal} [signal]
 */
async function* lines(task, asked, signal) {
  const address = `tasks/${task}?lang=${document.documentElement.lang}`;
  const response = await fetch(address, { method: "POST", body: JSON.stringify(asked), signal });
  if (response.status === 413) throw new Faults([tooLarge("…")]);
  if (!response.ok || !response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const parts = (rest + read.value).split("\n");
    rest = parts.pop() ?? "";
    yield* parts.map((part) => JSON.parse(part));
  }
}

/**
 * A way to ask for one task, in which each asking abandons the one before.
 * @param {string} task
 * @param {HTMLElement} [box] what is out of date meanwhile
 */
export function latest(task, box) {
  let controller = new AbortController();
  /** @param {object} asked */
  return async (asked) => {
    controller.abort();
    const { signal } = (controller = new AbortController());
    box?.setAttribute("aria-busy", "true");
    try {
      return await ask(task, asked, signal).finally(() => signal.throwIfAborted());
    } finally {
      if (!signal.aborted) box?.removeAttribute("aria-busy");
    }
  };
}

/**
 * The faults in an error. Any other error is thrown on.
 * @param {unknown} error
 */
export function faultsOf(error) {
  if (error instanceof Faults) return error.faults;
  throw error;
}

/**
 * Has the browser save the file that a task makes.
 * @param {string} screen
 * @param {object} asked
 */
export async function download(screen, asked) {
  alertOf("");
  const { name, content, command } = await ask(`${screen}-file`, asked);
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  make("a", { href: URL.createObjectURL(new Blob([bytes])), download: name }).click();
  showCommand(screen, command);
}

/**
 * A file as the server takes it.
 * @param {File} file
 * @returns {Promise<{name: string, content: string}>}
 */
export function upload(file) {
  return new Promise((resolve, reject) => {
    if (file.size > Number(texts.mostBytes)) throw new Faults([tooLarge(file.name)]);
    const reader = new FileReader();
    reader.addEventListener("load", () => {
      resolve({ name: file.name, content: String(reader.result).split(",")[1] ?? "" });
    });
    reader.addEventListener("error", () => {
      reject(new Faults([`${file.name}: ${reader.error?.message}`]));
    });
    reader.readAsDataURL(file);
  });
}

/** @param {string} name */
const tooLarge = (name) => texts.tooLarge.replace("{path}", () => name);
