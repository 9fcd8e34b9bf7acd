// What the browser keeps between visits: the forms, and each open book under its own key.

import { alertOf, texts } from "./page.js";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const done = (request) =>
  new Promise((resolve, reject) => {
    request.addEventListener("success", () => resolve(request.result));
    request.addEventListener("error", () => reject(request.error));
    request.transaction?.addEventListener("abort", () => alertOf(texts.notKept));
  });

async function open() {
  const request = indexedDB.open("meridiana", 1);
  request.addEventListener("upgradeneeded", () => {
    for (const shelf of ["forms", "books"]) request.result.createObjectStore(shelf);
  });
  return done(request);
}

const database = await open().catch(() => alertOf(texts.notKept));

/**
 * @param {"forms" | "books"} shelf
 * @param {string} key
 * @param {object} [value] or none, to forget it
 */
export function keep(shelf, key, value) {
  const transaction = database?.transaction(shelf, "readwrite");
  if (!transaction) return;
  const store = transaction.objectStore(shelf);
  if (value) void done(store.put(value, key));
  else void done(store.delete(key));
  transaction.commit(); // at once, since a reload may follow
}

/**
 * @param {"forms" | "books"} shelf
 * @param {string} [key] or none, for all
 * @returns {Promise<any[]>}
 */
export async function kept(shelf, key) {
  return database ? done(database.transaction(shelf).objectStore(shelf).getAll(key)) : [];
}
