// The night's entries, stored at once under this program's own key, and what follows from them.

const KEY = `meridiana:${PROGRAM.id}`;
// `draft` is an entry half typed: its stamp must outlive a reload too.
const log = { entries: [], draft: null };
let storing = true;

function load() {
  try {
    if (storing) Object.assign(log, JSON.parse(localStorage.getItem(KEY)));
  } catch {
    storing = false;
  }
}

// Reads first, since another tab may have added entries.
function change(edit) {
  load();
  const result = edit();
  try {
    const text = JSON.stringify(log);
    localStorage.setItem(KEY, text);
    storing = localStorage.getItem(KEY) === text;
  } catch {
    storing = false;
  }
  byId("no-store").hidden = storing;
  return result;
}

function record(entry) {
  change(() => {
    log.entries.push(entry);
    log.draft = null;
  });
}

const entriesOf = (...kinds) => log.entries.filter((entry) => kinds.includes(entry.kind));
const itemOf = (entry) => PROGRAM.items[entry.item] ?? extraMark(entry.extra);

function extraMark(index) {
  return { ...PROGRAM.extraMarks[index], name: say("mark"), mark: true, planned: [null, null] };
}

// The items still to observe, earliest first, as indices.
function pending() {
  const past = new Set(entriesOf("reading", "skip").flatMap((entry) => entry.items ?? [entry.item]));
  const taken = new Set(entriesOf("spare").flatMap((entry) => entry.items));
  return [...PROGRAM.items.keys()]
    .filter((k) => !past.has(k) && (!PROGRAM.items[k].spare || taken.has(k)))
    .sort((a, b) => PROGRAM.items[a].at - PROGRAM.items[b].at || b - a);
}

// The spare sets that are not yet taken and have not yet begun.
function sparesLeft(now) {
  const sets = new Map();
  const taken = new Set(entriesOf("spare").flatMap((entry) => entry.items));
  PROGRAM.items.forEach((item, k) => {
    if (item.spare && !taken.has(k)) sets.set(item.set, [...(sets.get(item.set) ?? []), k]);
  });
  return [...sets.values()].filter(([first]) => PROGRAM.items[first].at > now - 120000);
}

const trueNow = () => Date.now() + 1000 * (entriesOf("clock").at(-1)?.seconds ?? 0);

// How far a reading lies from what the plan and the earlier readings lead one to expect.
function surprise(item, circle, degrees) {
  const offset = (one, value) => {
    const expected = one.mark ? (one.face === "R") * 180 : one.planned[circle];
    return wrap(value - expected, 360);
  };
  const earlier = entriesOf("reading")
    .filter((entry) => circle === 0 && !itemOf(entry).mark === !item.mark)
    .map((entry) => offset(itemOf(entry), entry.values[0]));
  if (item.mark && !earlier.length) {
    return item.planned[0] === null ? 0 : wrap(degrees - item.planned[0], 360);
  }
  // A circle oriented by compass is out by the same amount for every star.
  const differences = (earlier.length ? earlier.slice(-3) : [0]).map((before) =>
    wrap(offset(item, degrees) - before, 360));
  return differences.sort((a, b) => Math.abs(a) - Math.abs(b))[0];
}
