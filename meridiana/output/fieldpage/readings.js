"use strict";
// Typed values, and times as they are shown and written.

const PROGRAM = JSON.parse(document.getElementById("program").textContent);
const byId = (id) => document.getElementById(id);
const say = (key, values = {}) =>
  PROGRAM.texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const wrap = (value, turn) => value - turn * Math.round(value / turn);

// 123.45067, as on a calculator, or 123 45 06.7. Gives the three parts as text, or null.
function sexagesimal(typed) {
  const text = typed.trim().replace(",", ".");
  const packed = /^(\d{1,3})(?:\.(\d*))?$/.exec(text);
  let parts = /^(\d{1,3})[ :°]+(\d\d?)[ :'′]+(\d\d?(?:\.\d+)?)["″]?$/.exec(text)?.slice(1);
  if (packed) {
    const digits = (packed[2] ?? "").padEnd(4, "0");
    parts = [packed[1], digits.slice(0, 2), digits.slice(2).replace(/^(..)(.+)/, "$1.$2")];
  }
  return parts && parts[1] < 60 && parts[2] < 60 ? parts : null;
}

// Each reader gives null, or the value, how it is shown, and how the book writes it.
function readAngle(typed) {
  if (PROGRAM.turn !== 360) {
    const number = readNumber(0, PROGRAM.turn)(typed);
    return number && { ...number, value: (number.value * 360) / PROGRAM.turn };
  }
  const parts = sexagesimal(typed);
  if (!parts || parts[0] >= 360) return null;
  const [degrees, minutes, seconds] = parts;
  const value = +degrees + minutes / 60 + seconds / 3600;
  return { value, shown: `${degrees}°${minutes}′${seconds}″`, written: parts.join(" ") };
}

function readNumber(least, most) {
  return (typed) => {
    const text = typed.trim().replace(",", ".");
    const valid = /^-?\d+\.?\d*$/.test(text) && text >= least && text <= most;
    return valid ? { value: +text, shown: text, written: text } : null;
  };
}

function readTimeOfDay(typed) {
  const parts = sexagesimal(typed);
  if (!parts || parts[0] >= 24) return null;
  return { value: parts[0] * 3600 + parts[1] * 60 + +parts[2], shown: parts.join(":") };
}

// The date, and the time to 0.01 s, in the program's zone whatever the phone's own.
function local(ms) {
  const text = new Date(Math.round((ms + PROGRAM.offsetMs) / 10) * 10).toISOString();
  return { date: text.slice(0, 10), time: text.slice(11, 22) };
}

function countdownText(ms) {
  const seconds = Math.abs(Math.ceil(ms / 1000));
  const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  const minutes = hours ? `${hours}:${two(seconds / 60)}` : Math.floor(seconds / 60);
  return `${ms > 0 ? "−" : "+"}${minutes}:${two(seconds)}`;
}
