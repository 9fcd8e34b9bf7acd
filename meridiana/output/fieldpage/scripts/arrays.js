// What arrays have only in browsers newer than those that the page serves.

/**
 * The last item, or the last that passes a test.
 * @type {<T>(items: T[], test?: (item: T) => unknown) => T | undefined}
 */
export const lastOf = (items, test = () => true) => reversed(items).find(test);

/** @type {<T>(items: T[]) => T[]} */
export const reversed = (items) => [...items].reverse();

/** @type {<T>(items: T[], compare: (a: T, b: T) => number) => T[]} */
export const sorted = (items, compare) => [...items].sort(compare);

/** @type {<T>(items: T[]) => T[]} */
export const distinct = (items) => [...new Set(items)];
