// Each entry is stored by itself, so two tabs cannot overwrite each other, and stored twice:
// localStorage answers at once but reaches the disk late, and IndexedDB is told to flush.

/** @import {Entry} from "./types.js" */

export class Store {
  /** @type {Map<string, Entry>} */
  #entries = new Map();
  /** @type {IDBDatabase | null} */
  #database = null;
  #prefix;
  #changed;
  works = { local: true, database: true };

  /**
   * @param {string} id
   * @param {(byAnother: boolean) => void} changed Told of another tab's entries, and of a failure.
   */
  constructor(id, changed) {
    this.#prefix = `meridiana:${id}:`;
    this.#changed = changed;
  }

  async open() {
    try {
      const request = indexedDB.open("meridiana", 1);
      request.addEventListener("upgradeneeded", () => request.result.createObjectStore("entries"));
      this.#database = await outcomeOf(request);
    } catch {
      this.works.database = false;
    }
    await this.#readAll();
    this.#local(() => localStorage.setItem("meridiana", "1")); // finds out before the night begins
    addEventListener("storage", () => this.#changed(this.#readLocal()));
    document.addEventListener("visibilitychange", async () => this.#changed(await this.#readAll()));
  }

  /** In the order in which they were made. */
  get entries() {
    return [...this.#entries.values()].toSorted(
      (a, b) => a.order - b.order || a.id.localeCompare(b.id),
    );
  }

  /** @param {Omit<Entry, "id" | "order" | "revision"> & {id?: string}} fields */
  add(fields) {
    this.#readLocal();
    const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
    return this.#write({
      id,
      ...fields,
      order: (this.entries.at(-1)?.order ?? 0) + 1,
      revision: 1,
    });
  }

  /**
   * Changes only the fields that are named, in the entry as it now stands in any tab.
   * @param {Entry} entry
   * @param {Partial<Entry>} changes
   */
  mend(entry, changes) {
    this.#readLocal();
    const latest = this.#entries.get(entry.id) ?? entry;
    return this.#write({ ...latest, ...changes, revision: latest.revision + 1 });
  }

  /** @param {Entry} entry */
  #write(entry) {
    const key = this.#prefix + entry.id;
    this.#entries.set(entry.id, entry);
    this.#local(() => localStorage.setItem(key, JSON.stringify(entry)));
    const failed = () => {
      this.works.database = false;
      this.#changed(false);
    };
    try {
      const transaction = this.#database?.transaction("entries", "readwrite", {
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
  async #readAll() {
    const keys = IDBKeyRange.bound(this.#prefix, `${this.#prefix}\uffff`);
    /** @type {Entry[]} */
    let stored = [];
    try {
      const request = this.#database?.transaction("entries").objectStore("entries").getAll(keys);
      stored = request ? await outcomeOf(request) : [];
    } catch {
      this.works.database = false;
    }
    return [this.#merge(stored), this.#readLocal()].includes(true);
  }

  #readLocal() {
    let fresh = false;
    this.#local(() => {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix));
      fresh = this.#merge(keys.map((key) => JSON.parse(localStorage.getItem(key) ?? "")));
    });
    return fresh;
  }

  /** @param {Entry[]} entries */
  #merge(entries) {
    const newer = entries.filter(
      ({ id, revision }) => revision > (this.#entries.get(id)?.revision ?? 0),
    );
    for (const entry of newer) this.#entries.set(entry.id, entry);
    return newer.length > 0;
  }

  /** @param {() => void} action */
  #local(action) {
    try {
      action();
    } catch {
      this.works.local = false;
      this.#changed(false);
    }
  }
}

/** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
const outcomeOf = (request) =>
  new Promise((resolve, reject) => {
    request.addEventListener("success", () => resolve(request.result));
    request.addEventListener("error", () => reject(request.error));
  });
