// The second view: what was read, and what to fit to it.

import { get, getCatalogue, jobPath, seriesPath } from "./api.js";
import { actionButton, card, download, facts, field, fill, h, pageTitle, select, warnings } from "./dom.js";
import { duration, fileStem, fixed, percent, seriesLabel } from "./format.js";
import { optionsForm } from "./options.js";
import { plotViewer } from "./plots.js";
import { rereadForm } from "./reread.js";

const PLOTS = {
  histogram: "Histogram",
  timeseries: "Time series",
  seasonal: "Month and hour",
  rose: "Wind rose",
  box: "Box plot",
  cullen_frey: "Cullen-Frey",
};

/** With `jobId`, the form starts from that job's options. */
export async function seriesView(page, ids, jobId, signal) {
  const earlier = jobId ? (await get(jobPath(jobId), { signal })).request : {};
  const [catalogue, ...all] = await Promise.all([
    getCatalogue(),
    ...ids.map((id) => get(seriesPath(id), { signal })),
  ]);
  const names = all.map((series) => seriesLabel(series.name, series.id));
  const details = h("div.stack");
  const show = (series) =>
    fill(details, reading(series), warnings(series.warnings), rereadForm(series, ids), seriesPlots(series));
  const marked = names.map((name, index) => (all[index].warnings.length ? `${name} (!)` : name));
  const picker = select({ onchange: () => show(all[picker.value]) }, [...marked.entries()]);
  const warned = all.filter((series) => series.warnings.length).length;
  const hint = warned ? `Those marked (!) have warnings: ${warned} of ${all.length}.` : null;
  show(all[0]);
  fill(
    page,
    pageTitle(all.length > 1 ? `${all.length} series` : names[0]),
    h(
      "div.columns",
      {},
      card("What was read", all.length > 1 && field("Series", picker, hint), details),
      card("What to fit", optionsForm(all, catalogue, earlier)),
    ),
  );
}

function reading(series) {
  const { counts, source, summary } = series;
  const setAside = ["calm", "missing", "invalid"].filter((kind) => counts[kind]);
  return facts([
    [
      "Valid readings",
      fixed(counts.valid),
      setAside.map((kind) => `${fixed(counts[kind])} ${kind}`).join(", "),
    ],
    ["Mean speed", `${fixed(summary.mean, 2)} m/s`, `highest ${fixed(summary.max, 2)} m/s`],
    ["Period", series.start ? `${series.start.slice(0, 10)} to ${series.end.slice(0, 10)}` : "No times"],
    [
      "Interval",
      series.interval_seconds && duration(series.interval_seconds),
      series.coverage && `${percent(series.coverage)} covered`,
    ],
    ["Column", source.column, `${source.format}, in ${source.unit}`],
    ["Height", series.height_m ? `${+series.height_m.toFixed(1)} m` : "Not stated"],
    ["Recording step", series.resolution && `${+series.resolution.toPrecision(3)} m/s`],
    ["Directions", series.has_directions ? (source.direction_column ?? "Yes") : "None"],
  ]);
}

function seriesPlots(series) {
  const path = seriesPath(series.id);
  const stem = fileStem(series.name);
  const viewer = plotViewer(PLOTS, path, stem);
  const errors = h("div");
  const wasp = actionButton("button.link", "WAsP table", errors, () =>
    download(`${path}/wasp.tab`, `${stem}.tab`),
  );
  viewer.show();
  if (series.has_directions) viewer.downloads.append(wasp);
  return [viewer.element, errors];
}
