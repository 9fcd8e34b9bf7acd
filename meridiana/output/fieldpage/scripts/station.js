// The form for the station and the instrument.

import { standing, stationOf } from "./job.js";
import { byId, fieldById, onTap, PAGE, say, SCREENS, show, write } from "./screens.js";
import { beginJob, jobEntry, mend, store, theJob } from "./state.js";
import { readCoordinate, readNumber, splitSexagesimal } from "./values.js";

/** @import {Settings} from "./types.js" */

const FORM_FIELDS = /** @type {const} */ ([
  "station",
  "observer",
  "latitude",
  "longitude",
  "height",
  "angles",
  "vertical",
  "image",
  "accuracy",
  "wanted",
]);
const COORDINATES = /** @type {const} */ ([
  ["latitude", "NS"],
  ["longitude", "EW"],
]);

/** @type {{settings: Settings}} */
const form = { settings: PAGE.settings };

const inForm = (/** @type {string} */ name) => fieldById(`form-${name}`);

/** A new job starts with the observer and the instrument of the last. */
function startingSettings() {
  const last = store.entries.findLast(({ kind }) => kind === "job")?.settings;
  const { station, latitude, longitude, height, offsetMs } = PAGE.settings;
  return {
    ...PAGE.settings,
    ...last,
    station,
    latitude,
    longitude,
    height,
    offsetMs,
    gnssMetres: undefined,
  };
}

SCREENS.station = () => {
  form.settings = jobEntry()?.settings ?? startingSettings();
  for (const name of FORM_FIELDS) inForm(name).value = form.settings[name];
  inForm("angles").disabled = Boolean(jobEntry()) && standing(theJob(), "reading").length > 0;
  echoPosition();
};

function echoPosition() {
  for (const [name, points] of COORDINATES) {
    const found = readCoordinate(inForm(name).value, points);
    const [whole, minutes, seconds] = splitSexagesimal(found?.degrees ?? 0, 1);
    write({
      [`echo-${name}`]: found
        ? `${whole}°${minutes}′${seconds}″ ${say(`point${found.written.at(-1)}`)}`
        : "",
    });
  }
  write({ "form-hint": "" });
}

function takePhonesPosition() {
  write({ "form-hint": say("locating") });
  const failed = () => write({ "form-hint": say("noPosition") });
  const found = (/** @type {GeolocationPosition} */ { coords }) => {
    inForm("latitude").value = coords.latitude.toFixed(6);
    inForm("longitude").value = coords.longitude.toFixed(6);
    if (coords.altitude !== null) inForm("height").value = coords.altitude.toFixed(0);
    form.settings = { ...form.settings, gnssMetres: Math.max(1, Math.round(coords.accuracy)) };
    echoPosition();
    write({ "form-hint": say("located", { metres: form.settings.gnssMetres ?? 0 }) });
  };
  if (!navigator.geolocation) return failed();
  return navigator.geolocation.getCurrentPosition(found, failed, {
    enableHighAccuracy: true,
    timeout: 60000,
  });
}

function submit() {
  const settings = { ...form.settings };
  for (const name of FORM_FIELDS) settings[name] = inForm(name).value.trim();
  const sizes = /** @type {const} */ (["accuracy", "wanted"]);
  const bad = [
    ...COORDINATES.flatMap(([name, points]) =>
      readCoordinate(settings[name], points) ? [] : name,
    ),
    ...(stationOf(settings) ? [] : ["height"]),
    ...sizes.filter((name) => readNumber(settings[name], 0.01, 3600) === null),
  ][0];
  if (bad) {
    write({
      "form-hint": `${say(bad)}: ${say(bad.endsWith("itude") ? "coordinateHint" : "invalid")}`,
    });
    return inForm(bad).focus();
  }
  for (const name of sizes) settings[name] = settings[name].replace(",", ".");
  const entry = jobEntry();
  if (entry) mend(entry, { settings });
  else beginJob(settings);
  return show("watch");
}

for (const [name] of COORDINATES) {
  inForm(name).addEventListener("input", () => {
    form.settings = { ...form.settings, gnssMetres: undefined };
    echoPosition();
  });
}
onTap(byId("locate"), takePhonesPosition);
onTap(byId("form-done"), submit);
onTap(byId("form-back"), () => show(jobEntry() ? "watch" : "start"));
