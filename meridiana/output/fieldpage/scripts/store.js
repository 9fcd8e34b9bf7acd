// Each entry is stored by itself, so two tabs cannot overwrite each other, and stored twice:
// localStorage answers at once but reaches the disk late, and IndexedDB is told to flush.
// Its key is meridiana:PAGE:ENTRY. Every page's entries are read, since a page may be replaced.

import { lastOf, sorted } from "./arrays.js";

/** @import {Entry} from "./types.js" */

const PREFIX = "meridiana:";

const keyOf = (/** @type {Entry} */ { page, id }) => `${PREFIX}${page}:${id}`;

export class Store {
  /**
   * @param {(byAnother: boolean) => void} changed Told of another tab's entries, and of a failure.
   * @param {(log: any, page: string) => Entry[]} convert For what stands under meridiana:PAGE.
   */
  constructor(changed, convert) {
    this.changed = changed;
    this.convert = convert;
    /** @type {Map<string, Entry>} */
    this.byKey = new Map();
    /** @type {IDBDatabase | null} */
    this.database = null;
    this.works = { local: true, database: true };
  }

  async open() {
    try {
      const request = indexedDB.open("meridiana", 1);
      request.addEventListener("upgradeneeded", () => request.result.createObjectStore("entries"));
      this.database = await outcomeOf(request);
    } catch {
      this.works.database = false;
    }
    await this.readAll();
    this.locally(() => localStorage.setItem("meridiana", "1")); // finds out before the night begins
    addEventListener("storage", () => this.changed(this.readLocal()));
    document.addEventListener("visibilitychange", async () => this.changed(await this.readAll()));
  }

  /** Those of each page in the order in which they were made. */
  get entries() {
    return sorted(
      [...this.byKey.values()],
      (a, b) => a.order - b.order || a.id.localeCompare(b.id),
    );
  }

  /** @param {Omit<Entry, "id" | "order" | "revision"> & {id?: string}} fields */
  add(fields) {
    this.readLocal();
    const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
    return this.write({
      id,
      ...fields,
      order: (lastOf(this.entries)?.order ?? 0) + 1,
      revision: 1,
    });
  }

  /**
   * Changes only the fields that are named, in the entry as it now stands in any tab.
   * @param {Entry} entry
   * @param {Partial<Entry>} changes
   */
  mend(entry, changes) {
    this.readLocal();
    const latest = this.byKey.get(keyOf(entry)) ?? entry;
    return this.write({ ...latest, ...changes, revision: latest.revision + 1 });
  }

  /** @param {Entry} entry */
  write(entry) {
    const key = keyOf(entry);
    this.byKey.set(key, entry);
    this.locally(() => localStorage.setItem(key, JSON.stringify(entry)));
    const failed = () => {
      this.works.database = false;
      this.changed(false);
    };
    try {
      const transaction = this.database?.transaction("entries", "readwrite", {
        durability: "strict",
      });
      transaction?.objectStore("entries").put(entry, key);
      transaction?.addEventListener("abort", failed);
      transaction?.commit?.();
    } catch {
      failed();
    }
    return entry;
  }

  /** Whether there was anything new. */
  async readAll() {
    /** @type {Entry[]} */
    let stored = [];
    try {
      const shelf = this.database?.transaction("entries").objectStore("entries");
      if (shelf) {
        const [keys, values] = await Promise.all([
          outcomeOf(shelf.getAllKeys()),
          outcomeOf(shelf.getAll()),
        ]);
        stored = keys.flatMap((key, k) => this.entriesAt(String(key), values[k]));
      }
    } catch {
      this.works.database = false;
    }
    return [this.merge(stored), this.readLocal()].includes(true);
  }

  readLocal() {
    let fresh = false;
    this.locally(() => {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
      const values = keys.map((key) => JSON.parse(localStorage.getItem(key) ?? ""));
      fresh = this.merge(keys.flatMap((key, k) => this.entriesAt(key, values[k])));
    });
    return fresh;
  }

  /** @type {(key: string, value: any) => Entry[]} */
  entriesAt(key, value) {
    const [, page, id] = key.split(":");
    return id ? [{ ...value, page }] : this.convert(value, page);
  }

  /** @param {Entry[]} entries */
  merge(entries) {
    let fresh = false;
    for (const entry of entries) {
      if (entry.revision <= (this.byKey.get(keyOf(entry))?.revision ?? 0)) continue;
      this.byKey.set(keyOf(entry), entry);
      fresh = true;
    }
    return fresh;
  }

  /** @param {() => void} action */
  locally(action) {
    try {
      action();
    } catch {
      this.works.local = false;
      this.changed(false);
    }
  }
}

/** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
const outcomeOf = (request) =>
  new Promise((resolve, reject) => {
    request.addEventListener("success", () => resolve(request.result));
    request.addEventListener("error", () => reject(request.error));
  });
