// The form for the station, its marks, the instrument, and what the page to sign records.

import { lastOf } from "./arrays.js";
import { standing } from "./job.js";
import { byId, element, fieldById, onTap, PAGE, say, SCREENS, show, write } from "./screens.js";
import { beginJob, jobEntry, mend, store, theJob } from "./state.js";
import { inUnit, rangeOf, readMeasure, unitOf } from "./units.js";
import { readCoordinate, readNumber, splitSexagesimal } from "./values.js";

/** @import {Settings} from "./types.js" */

/** Those that the next job is likely to share. */
const LASTING_FIELDS = /** @type {const} */ ([
  "observer",
  "licence",
  "instrument",
  "compensator",
  "clockSource",
  "units",
  "angles",
  "vertical",
  "image",
  "accuracy",
  "wanted",
]);
const FORM_FIELDS = /** @type {const} */ ([
  ...LASTING_FIELDS,
  "station",
  "job",
  "latitude",
  "longitude",
  "height",
  "levelled",
]);
const COORDINATES = /** @type {const} */ ([
  ["latitude", "NS"],
  ["longitude", "EW"],
]);
const GNSS_METRES = [0.001, 5000];

/** @type {{settings: Settings, units: string, isPhonesPosition: boolean}} */
const form = { settings: PAGE.settings, units: "metric", isPhonesPosition: false };

const inForm = (/** @type {string} */ name) => fieldById(`form-${name}`);
const markFields = () => [...byId("form-marks").querySelectorAll("input")];

/** A new job starts with the observer and the instrument of this page's last. */
function startingSettings() {
  const last = lastOf(store.entries, ({ kind, page }) => kind === "job" && page === PAGE.id);
  const lasting = LASTING_FIELDS.map((name) => [
    name,
    last?.settings?.[name] ?? PAGE.settings[name],
  ]);
  return { ...PAGE.settings, ...Object.fromEntries(lasting) };
}

SCREENS.station = () => {
  const settings = (form.settings = jobEntry()?.settings ?? startingSettings());
  for (const name of FORM_FIELDS) inForm(name).value = settings[name] ?? "";
  inForm("units").value = settings.units ?? "metric";
  form.units = jobEntry() ? inForm("units").value : "metric"; // as the page's own height is
  inForm("gnss").value = settings.gnssMetres ? lengthText(settings.gnssMetres) : "";
  inForm("body").value = settings.body ?? "";
  inForm("angles").disabled = Boolean(jobEntry()) && standing(theJob(), "reading").length > 0;
  byId("unconfirmed").hidden = settings.body === undefined;
  byId("form-marks").replaceChildren();
  for (const name of settings.marks ?? [""]) addMark(name);
  changeUnits();
  echoPosition();
};

/** @param {number} metres */
const lengthText = (metres) => String(+inUnit(metres, unitOf("length", form.units)).toFixed(3));

/** The lengths that are typed already stay the same lengths. */
function changeUnits() {
  const fields = [inForm("height"), inForm("gnss")];
  const metres = fields.map(({ value }) => readMeasure(value, "length", form.units));
  form.units = inForm("units").value;
  fields.forEach((field, k) => metres[k] === null || (field.value = lengthText(metres[k])));
  const { name } = unitOf("length", form.units);
  write({ "unit-height": name, "unit-gnss": name });
}

function addMark(name = "") {
  const field = Object.assign(document.createElement("input"), {
    value: name,
    autocomplete: "off",
  });
  const number = markFields().length + 1;
  byId("form-marks").append(element("label", say("markName", { number }), field));
  return field;
}

function echoPosition() {
  for (const [name, points] of COORDINATES) {
    const found = readCoordinate(inForm(name).value, points);
    const [whole, minutes, seconds] = splitSexagesimal(found?.degrees ?? 0, 1);
    write({
      [`echo-${name}`]: found
        ? `${whole}°${minutes}′${seconds}″ ${say(`point${found.written.slice(-1)}`)}`
        : "",
    });
  }
  write({ "form-hint": "" });
}

function takePhonesPosition() {
  write({ "form-hint": say("locating") });
  const failed = () => write({ "form-hint": say("noPosition") });
  const found = (/** @type {GeolocationPosition} */ { coords }) => {
    const metres = Math.max(1, Math.round(coords.accuracy));
    inForm("latitude").value = coords.latitude.toFixed(6);
    inForm("longitude").value = coords.longitude.toFixed(6);
    if (coords.altitude !== null) inForm("height").value = lengthText(Math.round(coords.altitude));
    inForm("gnss").value = lengthText(metres);
    form.isPhonesPosition = true;
    echoPosition();
    write({ "form-hint": say("located", { metres }) });
  };
  if (!navigator.geolocation) return failed();
  return navigator.geolocation.getCurrentPosition(found, failed, {
    enableHighAccuracy: true,
    timeout: 60000,
  });
}

/**
 * The first field that is wrong, and what is wanted in it.
 * @type {(settings: Settings) => [HTMLElement, string, string] | undefined}
 */
function firstFault(settings) {
  const { units, marks = [] } = settings;
  const isSize = (/** @type {string} */ text) => readNumber(text, 0.01, 3600) !== null;
  const gnss = inForm("gnss").value.trim();
  /** @type {[string, unknown, string][]} */
  const checks = [
    ["latitude", readCoordinate(settings.latitude, "NS"), say("latitudeWanted")],
    ["longitude", readCoordinate(settings.longitude, "EW"), say("longitudeWanted")],
    ["gnss", !gnss || settings.gnssMetres, say("gnssWanted")],
    [
      "height",
      readMeasure(settings.height || "0", "length", units) !== null,
      say("rangeWanted", rangeOf("length", units)),
    ],
    ["accuracy", isSize(settings.accuracy), say("sizeWanted")],
    ["levelled", !settings.levelled || isSize(settings.levelled), say("sizeWanted")],
    ["wanted", isSize(settings.wanted), say("sizeWanted")],
  ];
  const [name, , wanted = ""] = checks.find(([, isGood]) => !isGood) ?? [];
  if (name) return [inForm(name), say(name), wanted];
  const names = marks.map((mark) => mark.toLowerCase());
  const k = names.findIndex((mark, j) => (!mark && j > 0) || names.indexOf(mark) < j);
  return k < 0
    ? undefined
    : [markFields()[k], say("markName", { number: k + 1 }), say("nameWanted")];
}

/** The marks' names, less the empty ones at the end that were never read. */
function markNames() {
  const names = markFields().map(({ value }) => value.trim().replace(/\s+/g, " "));
  const read = jobEntry() ? theJob().entries.map(({ mark = 0 }) => mark) : [];
  while (names.length - 1 > Math.max(0, ...read) && !lastOf(names)) names.pop();
  return names;
}

function submit() {
  const settings = { ...form.settings, marks: markNames() };
  for (const name of FORM_FIELDS) settings[name] = inForm(name).value.trim();
  if (settings.body !== undefined) settings.body = inForm("body").value.trim();
  const metres = readMeasure(inForm("gnss").value, "length", settings.units, GNSS_METRES);
  settings.gnssMetres = metres === null ? undefined : +metres.toFixed(3);
  const fault = firstFault(settings);
  if (fault) {
    write({ "form-hint": `${fault[1]}: ${fault[2]}` });
    return fault[0].focus();
  }
  for (const name of /** @type {const} */ (["accuracy", "wanted", "levelled"])) {
    settings[name] = settings[name]?.replace(",", ".") ?? "";
  }
  const entry = jobEntry();
  if (entry) mend(entry, { settings, unconfirmed: false });
  else beginJob(settings);
  return show(entry?.unconfirmed ? "list" : "watch");
}

for (const [name] of COORDINATES) {
  inForm(name).addEventListener("input", () => {
    if (form.isPhonesPosition) inForm("gnss").value = "";
    form.isPhonesPosition = false;
    echoPosition();
  });
}
inForm("units").addEventListener("change", changeUnits);
onTap(byId("add-mark"), () => addMark().focus());
onTap(byId("locate"), takePhonesPosition);
onTap(byId("form-done"), submit);
onTap(byId("form-back"), () => show(jobEntry() && !jobEntry()?.unconfirmed ? "watch" : "start"));
