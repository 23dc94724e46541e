// The second view: what was read, and what to fit to it.

import { get, getCatalogue, seriesPath } from "./api.js";
import { actionButton, card, download, facts, field, fill, h, pageTitle, select, warnings } from "./dom.js";
import { duration, fileStem, fixed, number, percent, seriesLabel } from "./format.js";
import { optionsForm } from "./options.js";
import { plotViewer } from "./plots.js";
import { origins, upload } from "./upload.js";

const UNITS = ["m/s", "km/h", "knots", "mph"];
const PLOTS = {
  histogram: "Histogram",
  timeseries: "Time series",
  seasonal: "Month and hour",
  rose: "Wind rose",
  box: "Box plot",
  cullen_frey: "Cullen-Frey",
};

export async function seriesView(page, ids, signal) {
  const [catalogue, ...all] = await Promise.all([getCatalogue(), ...ids.map((id) => get(seriesPath(id), { signal }))]);
  const names = all.map((series) => seriesLabel(series.name, series.id));
  const details = h("div.stack");
  const show = (series) =>
    fill(details, reading(series), warnings(series.warnings), correction(series, all.length), seriesPlots(series));
  const picker = select({ onchange: () => show(all[picker.value]) }, [...names.entries()]);
  show(all[0]);
  fill(
    page,
    pageTitle(all.length > 1 ? `${all.length} series` : names[0]),
    h(
      "div.columns",
      {},
      card("What was read", all.length > 1 && field("Series", picker), details),
      card("What to fit", optionsForm(all, catalogue)),
    ),
  );
}

function reading(series) {
  const { counts, source, summary } = series;
  const setAside = ["calm", "missing", "invalid"].filter((kind) => counts[kind]);
  return facts([
    ["Valid readings", fixed(counts.valid), setAside.map((kind) => `${fixed(counts[kind])} ${kind}`).join(", ")],
    ["Mean speed", `${fixed(summary.mean, 2)} m/s`, `highest ${fixed(summary.max, 1)} m/s`],
    ["Period", series.start ? `${series.start.slice(0, 10)} to ${series.end.slice(0, 10)}` : "No times"],
    ["Interval", series.interval_seconds && duration(series.interval_seconds), series.coverage && `${percent(series.coverage)} covered`],
    ["Column", source.column, `${source.format}, in ${source.unit}`],
    ["Height", series.height_m ? `${+series.height_m.toFixed(1)} m` : "Not stated"],
    ["Recording step", series.resolution && `${number(series.resolution, 2)} m/s`],
    ["Directions", series.has_directions ? (source.direction_column ?? "Yes") : "None"],
  ]);
}

/** A form that reads the file again, for as long as the browser still holds it. */
function correction(series, count) {
  const origin = origins.get(series.id);
  if (!origin || count > 1) return null;
  const { column, other_columns: others, unit } = series.source;
  const pairs = (names) => names.map((name) => [name, name]);
  const controls = {
    column: select({}, pairs([column ?? "", ...others]), column),
    unit: select({}, pairs(UNITS), unit),
    height_m: h("input", { type: "number", step: "any", min: 0, placeholder: series.height_m ?? "" }),
  };
  const status = h("div");
  const form = h(
    "form.inline",
    {},
    others.length > 0 && field("Column", controls.column),
    field("Unit in the file", controls.unit),
    field("Height (m)", controls.height_m),
    h("button", {}, "Read again"),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    const query = { ...origin.query };
    if (controls.column.value !== (column ?? "")) query.column = controls.column.value;
    // Another column may state another unit, so the unit is sent only if it was changed or confirmed.
    if (controls.unit.value !== unit || query.column === origin.query.column) query.unit = controls.unit.value;
    if (controls.height_m.value) query.height_m = controls.height_m.value;
    upload([{ file: origin.file, query }], status);
  };
  const open = others.length > 0 || series.warnings.some((warning) => warning.code === "unit_assumed");
  return h("details", { open }, h("summary", {}, "Change the column, unit or height"), form, status);
}

export function seriesPlots(series) {
  const path = seriesPath(series.id);
  const stem = fileStem(series.name);
  const viewer = plotViewer(PLOTS, path, stem);
  const errors = h("div");
  const wasp = actionButton("button.link", "WAsP table", errors, () => download(`${path}/wasp.tab`, `${stem}.tab`));
  viewer.show();
  if (series.has_directions) viewer.downloads.append(wasp);
  return [viewer.element, errors];
}
