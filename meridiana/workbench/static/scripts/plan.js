// The Plan screen.

import { aim } from "./chart.js";
import { fill, onChange, showFaults, valuesOf } from "./forms.js";
import { element, onButtons, onChoice, showCommand, showDocument } from "./page.js";
import { download, faultsOf, latest } from "./server.js";
import { keep, kept } from "./store.js";

const FORM = "plan-form";
const EXAMPLE = {
  name: ["San Rafael"],
  lat: ["34 36 52 S"],
  lon: ["68 19 48 W"],
  height: ["680"],
  zone: ["America/Argentina/Mendoza"],
};

const askPlan = latest("plan", element("program"));

/** Today, in this computer's zone. Swedish writes a date as ISO does. */
const here = () => ({
  date: [new Date().toLocaleDateString("sv")],
  zone: [Intl.DateTimeFormat().resolvedOptions().timeZone],
});

export async function start() {
  fill(FORM, (await kept("forms", FORM))[0] ?? here());
  element(FORM).addEventListener("input", () => keep("forms", FORM, valuesOf(FORM)));
  onChange(FORM, show);
  element("try").addEventListener("click", () => refill({ ...valuesOf(FORM), ...EXAMPLE }));
  element("clear").addEventListener("click", () => refill(here()));
  onButtons("plan-files", ({ kind }) => download("plan", { options: valuesOf(FORM), kind }));
  onChoice(element("program"), aim);
}

/** @param {import("./forms.js").Values} values */
function refill(values) {
  fill(FORM, values);
  keep("forms", FORM, values);
  return show();
}

export async function show() {
  const options = valuesOf(FORM);
  const hasStation = Boolean(options.lat && options.lon);
  let [plan, faults] = [{ document: "", command: "" }, /** @type {string[]} */ ([])];
  try {
    plan = await askPlan({ options });
  } catch (error) {
    faults = faultsOf(error);
  }
  showFaults(FORM, "plan-faults", hasStation ? faults : []);
  showDocument(element("program"), plan.document);
  showCommand("plan", plan.command);
  element("no-plan").hidden = hasStation;
  element("plan-files").hidden = !plan.document;
}
