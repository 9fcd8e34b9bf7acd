// The beeps before an event, and a screen that stays awake.

const BEEPS_AT = [30, 10, 3, 2, 1, 0]; // seconds before

/** @type {{context: AudioContext | null, lastLeft: number}} */
const sound = { context: null, lastLeft: Infinity };

/** Before iOS 18.4, a Home Screen app is granted the lock, and its screen sleeps all the same. */
export function canStayAwake() {
  const [, major = 0, minor = 0] = /OS (\d+)_(\d+)/.exec(navigator.userAgent)?.map(Number) ?? [];
  const isOnHomeScreen = /** @type {{standalone?: boolean}} */ (navigator).standalone;
  return "wakeLock" in navigator && !(isOnHomeScreen && 100 * major + minor < 1804);
}

/** Whether the screen will stay awake. Browsers allow that, and sound, only after a touch. */
export async function wake() {
  const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
  if (audioSession) audioSession.type = "playback"; // or an iPhone's silent switch mutes it
  sound.context ??= window.AudioContext ? new AudioContext() : null;
  sound.context?.resume().catch(() => {});
  try {
    await navigator.wakeLock.request("screen");
    return canStayAwake();
  } catch {
    return false;
  }
}

/** @type {(hertz: number, seconds: number) => void} */
export function beep(hertz, seconds) {
  const audio = sound.context;
  if (!audio) return;
  const tone = new OscillatorNode(audio, { frequency: hertz });
  tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + seconds);
}

/** @param {number} left Seconds until the event. */
export function beepIfDue(left) {
  const due = BEEPS_AT.find((at) => sound.lastLeft > at && left <= at && left > at - 0.5);
  if (due !== undefined) beep(due ? 880 : 1320, due ? 0.12 : 0.4);
  sound.lastLeft = left;
}
