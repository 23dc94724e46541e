// One sample: the answer, the plots, and the ranked fits.

import { card, facts, fill, h, warnings } from "./dom.js";
import { fitDetails, fitColumns, parameterList } from "./fit.js";
import { CRITERIA, fixed, number, percent, signedPercent } from "./format.js";
import { plotViewer } from "./plots.js";
import { sortableTable } from "./table.js";

const PLOTS = {
  density: "Density",
  cdf: "CDF",
  qq: "Q-Q",
  pp: "P-P",
  diagnostics: "All four",
  grid: "Each family",
  comparison: "Comparison",
};
const OF_EVERY_FAMILY = ["grid", "comparison"];

export const bestFit = (sample) => sample.fits.find((fit) => fit.status !== "failed");

export function sampleView({ path, stem, result, catalogue }, index) {
  const sample = result.samples[index];
  const best = bestFit(sample);
  if (!best) return card("Nothing could be fitted", warnings([...sample.warnings, ...sample.fits]));

  let chosen = null;
  const viewer = plotViewer(PLOTS, path, stem, (kind) => {
    const fit = OF_EVERY_FAMILY.includes(kind) ? null : chosen;
    return { sample: index, family: fit?.family, estimator: fit?.estimator };
  });
  const details = h("div.stack");
  const reset = h("button.link", { type: "button", onclick: () => choose(null) }, "Show the best few");
  const plots = h("section.card", {}, h("div.heading", {}, h("h2", {}, "Plots"), reset), viewer.element);

  function choose(fit) {
    chosen = fit;
    table.mark(fit);
    reset.hidden = !fit;
    viewer.show(fit && OF_EVERY_FAMILY.includes(viewer.kind()) ? "density" : viewer.kind());
    fill(details, fitDetails(fit ?? best, catalogue, result.options));
  }

  const table = sortableTable("Ranked fits", fitColumns(sample, catalogue), (fit) => {
    choose(fit === chosen ? null : fit);
    plots.scrollIntoView({ block: "nearest" });
  });
  const leaders = sample.fits.filter(
    (fit) => fit === sample.fits.find((other) => other.family === fit.family),
  );
  const every = h("input", {
    type: "checkbox",
    onchange: () => table.setRows(every.checked ? sample.fits : leaders),
  });
  const toggle =
    leaders.length < sample.fits.length && h("label.check", {}, every, `Show all ${sample.fits.length} fits`);
  table.setRows(leaders);
  choose(null);

  return [
    answer(sample, best, catalogue, result.options),
    cautions(sample.warnings),
    h("div.columns", {}, plots, h("section.card", {}, details)),
    h("section.card", {}, [
      h("div.heading", {}, h("h2", {}, "Ranked fits"), toggle),
      h("p.quiet", {}, "Choose a fit to plot it, or a heading to sort."),
      table.element,
    ]),
  ];
}

function cautions(notices) {
  const title = `${notices.length} ${notices.length > 1 ? "warnings" : "warning"} to read before you rely on this`;
  return notices.length ? h("details.cautions", {}, h("summary", {}, title), warnings(notices)) : null;
}

function answer(sample, best, catalogue, options) {
  const weibull = sample.fits.find((fit) => fit.family === "weibull" && fit.parameters);
  const height = sample.height_m ? ` at ${+sample.height_m.toFixed(1)} m` : "";
  const criterion = CRITERIA[options.rank_by];
  const { calm, valid } = sample.counts;
  return facts(
    [
      [
        sample.best_by[options.rank_by] ? `Best fit by ${criterion}` : `No fit can be ranked by ${criterion}`,
        catalogue.title(best.family),
        parameterList(best, catalogue),
      ],
      [
        `Mean speed${height}`,
        `${fixed(sample.summary.mean, 2)} m/s`,
        `${fixed(valid)} readings, ${percent(calm / valid)} calm`,
      ],
      [
        "Measured power density",
        `${number(sample.power_density, 3)} W/m²`,
        best.power_density === null
          ? "the fit has none"
          : `the fit gives ${number(best.power_density, 3)} (${signedPercent(best.power_density_error)})`,
      ],
      [
        "Yearly energy",
        sample.energy && `${number(sample.energy.annual_mwh)} MWh`,
        sample.energy && `capacity factor ${percent(sample.energy.capacity_factor)}`,
      ],
      [
        "The usual Weibull",
        weibull && weibull !== best && `Rank ${weibull.rank} of ${sample.fits.length}`,
        weibull && parameterList(weibull, catalogue),
      ],
    ],
    "dl.answer",
  );
}
