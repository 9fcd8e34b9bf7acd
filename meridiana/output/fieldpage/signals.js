// The beeps before a passage, the moment of a touch, and a screen that stays awake.

const BEEPS_AT = [30, 10, 3, 2, 1, 0]; // seconds before
let audio = null;
let lastLeft = Infinity;

// Browsers allow sound and a wake lock only after a touch.
async function wake() {
  audio ??= window.AudioContext ? new AudioContext() : null;
  audio?.resume();
  try {
    await navigator.wakeLock.request("screen");
  } catch {
    byId("status").textContent = say("noWake");
  }
}

function beep(hertz, seconds) {
  if (!audio) return;
  const tone = new OscillatorNode(audio, { frequency: hertz });
  tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + seconds);
}

function beepIfDue(left) {
  const due = BEEPS_AT.find((at) => lastLeft > at && left <= at && left > at - 0.5);
  if (due !== undefined) beep(due ? 880 : 1320, due ? 0.12 : 0.4);
  lastLeft = left;
}

// When the finger went down, which may be a little before its event is handled.
function momentOf(event) {
  const lag = performance.now() - event.timeStamp;
  return Date.now() - (lag > 0 && lag < 1000 ? lag : 0);
}
