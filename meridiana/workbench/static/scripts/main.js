// The frame: which screen is in view, files dropped anywhere, and faults that no screen has shown.

import * as chart from "./chart.js";
import { alertOf, element, showCommand } from "./page.js";
import * as plan from "./plan.js";
import * as reduce from "./reduce.js";
import { Faults } from "./server.js";

const SCREENS = { plan, chart, reduce };

function showScreen() {
  const asked = location.hash.slice(1);
  const name = /** @type {keyof typeof SCREENS} */ (Object.hasOwn(SCREENS, asked) ? asked : "plan");
  for (const link of document.querySelectorAll("nav a")) {
    const own = link.getAttribute("href")?.slice(1) ?? "";
    link.ariaCurrent = own === name ? "page" : null;
    element(own).hidden = own !== name;
  }
  /** @type {HTMLAnchorElement} */ (element("language")).hash = name;
  showCommand(name);
  return SCREENS[name].show();
}

addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Faults) alertOf(event.reason.message);
  if (event.reason instanceof Faults || event.reason?.name === "AbortError") event.preventDefault();
});
element("alert")
  .querySelector("button")
  ?.addEventListener("click", () => alertOf(""));
element("copy").addEventListener("click", () =>
  navigator.clipboard.writeText(element("command").textContent ?? ""),
);

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  location.hash = "reduce";
  void reduce.open([...event.dataTransfer.files]);
});

await Promise.all(Object.values(SCREENS).map(async (screen) => screen.start()));
document.querySelector("nav")?.addEventListener("click", () => alertOf(""));
addEventListener("hashchange", showScreen);
void showScreen();
