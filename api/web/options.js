// The form that turns choices into a job.

import { post } from "./api.js";
import { attempt, field, h, select } from "./dom.js";
import { CRITERIA } from "./format.js";

const THOUSANDS_OR_DECIMALS = /(?<![\d,.])[1-9]\d{0,2},\d{3}(?!\d)/;

const numberInput = (name, placeholder) => h("input", { name, placeholder, type: "number", step: "any" });
const section = (title, ...children) =>
  h("details", {}, h("summary", {}, title), h("div.stack", {}, children));

/** The form starts from `earlier`, a job's request, where that says anything. */
export function optionsForm(series, catalogue, earlier) {
  const timed = series.every((one) => one.start) ? ["year", "month", "season", "hour"] : [];
  const groupings = [...timed, ...(series.every((one) => one.has_directions) ? ["sector"] : [])];
  const groupChoices = [
    ["", "Nothing"],
    ...groupings.map((name) => [name, name[0].toUpperCase() + name.slice(1)]),
  ];
  const submit = h("button.primary.wide", {}, "Fit the distributions");
  const errors = h("div");
  const form = h(
    "form.stack",
    {},
    h("div.pair", {}, [
      field("Rank by", select({ name: "rank_by" }, Object.entries(CRITERIA))),
      groupings.length > 0 && field("Also group by", select({ name: "group_by" }, groupChoices)),
    ]),
    h("div.sections", {}, [
      checklist("Families", "families", catalogue.families, earlier.families),
      checklist("Estimators", "estimators", catalogue.estimators, earlier.estimators),
      section("Calms and outliers", [
        field(
          "Calm threshold (m/s)",
          numberInput("calm_threshold", "0"),
          "Readings at or below it are counted, not fitted.",
        ),
        field(
          "Outliers",
          select({ name: "outliers" }, [
            ["keep", "Keep them"],
            ["iqr", "Drop those that a box plot marks"],
          ]),
        ),
      ]),
      section("Tests and uncertainty", [
        field("Significance level", numberInput("alpha", "0.05")),
        field(
          "Bootstrap replicates",
          numberInput("replicates", "none"),
          "199 gives fair tests on dependent readings. It is slow for many fits.",
        ),
      ]),
      section("Energy", [
        h("div.pair", {}, [
          field("Hub height (m)", numberInput("hub_height_m", "as measured")),
          field("Shear exponent", numberInput("shear_exponent", "0.143")),
        ]),
        field("Air density (kg/m³)", numberInput("air_density", "from the altitude, else 1.225")),
        field(
          "Power curve",
          h("textarea", { name: "power_curve", rows: 4, placeholder: "3 0\n12 2000\n25 2000" }),
          "A speed (m/s) and a power (kW) on each line. Two spreadsheet columns can be pasted.",
        ),
      ]),
    ]),
    errors,
    submit,
  );
  restore(form, earlier);
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, errors, async () => {
      const json = { series: series.map((one) => one.id), ...request(new FormData(form)) };
      location.hash = `#/jobs/${(await post("v1/jobs", { json })).id}`;
    });
  };
  return form;
}

function checklist(title, name, entries, ticked) {
  const boxes = entries.map((entry) =>
    h("input", {
      type: "checkbox",
      name,
      value: entry.name,
      checked: ticked?.includes(entry.name) ?? entry.default,
    }),
  );
  const count = h("span.count");
  const recount = () =>
    (count.textContent = `${boxes.filter((box) => box.checked).length} of ${boxes.length}`);
  const preset = (label, wanted) => {
    const onclick = () => {
      boxes.forEach((box, index) => (box.checked = wanted(entries[index])));
      recount();
    };
    return h("button.link", { type: "button", onclick }, label);
  };
  const label = (entry, index) =>
    h(
      "label",
      { title: entry.formula ?? entry.definition },
      boxes[index],
      entry.title,
      name === "estimators" && h("small", {}, entry.name),
    );
  recount();
  return section(
    [title, count],
    h(
      "div.actions",
      {},
      preset("Default", (entry) => entry.default),
      preset("All", () => true),
      preset("None", () => false),
    ),
    h(`div.checklist.${name}`, { role: "group", "aria-label": title, onchange: recount }, entries.map(label)),
  );
}

/** The job's options; what is left empty takes the service's default. */
function request(form) {
  const numbers = (...names) =>
    Object.fromEntries(names.filter((name) => form.get(name)).map((name) => [name, Number(form.get(name))]));
  const unlessEmpty = (object) => (Object.keys(object).length ? object : null);
  const energy = numbers("hub_height_m", "shear_exponent", "air_density");
  if (form.get("power_curve").trim()) energy.power_curve = powerCurve(form.get("power_curve"));
  return {
    families: form.getAll("families"),
    estimators: form.getAll("estimators"),
    rank_by: form.get("rank_by"),
    group_by: form.get("group_by") || null,
    outliers: form.get("outliers"),
    ...numbers("calm_threshold", "alpha"),
    bootstrap: unlessEmpty(numbers("replicates")),
    energy: unlessEmpty(energy),
  };
}

function restore(form, { families, estimators, bootstrap, energy, ...others }) {
  const curve = energy?.power_curve;
  const lines = curve?.speeds.map((speed, index) => `${speed} ${curve.power_kw[index]}`);
  for (const [name, value] of Object.entries({
    ...others,
    ...bootstrap,
    ...energy,
    power_curve: lines?.join("\n"),
  })) {
    if (form.elements[name]) form.elements[name].value = value ?? "";
  }
}

function powerCurve(text) {
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  if (!/^[-.\d]/.test(lines[0])) lines.shift(); // a header
  const points = lines.map((line) => {
    const decimalCommas = /[;\t]/.test(line);
    const [doubtful] = (decimalCommas && line.match(THOUSANDS_OR_DECIMALS)) || [];
    if (doubtful) {
      const doubt = `In the power curve, the comma of ${doubtful} may mark thousands or decimals.`;
      throw new Error(`${doubt} Write the number without it, or with a point.`);
    }
    const point = (decimalCommas ? line.replaceAll(",", ".") : line).split(/[,;\s]+/).map(Number);
    if (point.length === 2 && point.every(Number.isFinite)) return point;
    throw new Error(`The power curve's line “${line}” should hold a speed and a power.`);
  });
  return { speeds: points.map(([speed]) => speed), power_kw: points.map(([, power]) => power) };
}
