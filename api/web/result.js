// A finished job: its downloads, its stations or groups side by side, and the chosen one in full.

import { jobPath, savedKey } from "./api.js";
import { actionButton, card, download, fill, h, pageTitle } from "./dom.js";
import { fileStem, fixed, groupLabel, number, seriesLabel } from "./format.js";
import { plotViewer } from "./plots.js";
import { bestFit, sampleView } from "./sample.js";
import { sortableTable } from "./table.js";

export function resultView({ id, name, result, catalogue, again }) {
  const study = { path: jobPath(id), stem: fileStem(name), result, catalogue };
  const errors = h("div");
  const save = (selector, label, route, file = route) =>
    actionButton(selector, label, errors, () => download(`${study.path}/${route}`, `${study.stem}_${file}`));
  const actions = h("div.actions", {}, [
    save("button.primary", "Download report", "report.html"),
    // A link cannot carry a key.
    !savedKey() && h("a.button", { href: `${study.path}/report.html`, target: "_blank" }, "View report"),
    save("button", "CSV", "result.csv"),
    save("button", "JSON", "result", "result.json"),
    again,
  ]);
  const details = h("div.page");
  const several = result.samples.length > 1;
  const samples = several && comparison(study, details);
  if (!several) fill(details, sampleView(study, 0));
  return [h("div.heading", {}, pageTitle(name), actions), errors, samples, details];
}

function comparison(study, details) {
  const { samples, options } = study.result;
  const stations = samples.filter((sample) => !sample.group).length;
  const label = (sample) => {
    const group = sample.group ? groupLabel(sample.group) : null;
    if (stations === 1) return group ?? "All readings";
    return [seriesLabel(sample.series_name, sample.series_id), group].filter(Boolean).join(", ");
  };
  const family = (sample) => bestFit(sample) && study.catalogue.title(bestFit(sample).family);
  const columns = [
    {
      title: stations > 1 ? "Series" : "Part",
      main: true,
      label: true,
      value: (s) => samples.indexOf(s),
      text: label,
    },
    { title: "Readings", value: (s) => s.counts.valid, text: (s) => fixed(s.counts.valid) },
    { title: "Mean (m/s)", value: (s) => s.summary.mean, text: (s) => fixed(s.summary.mean, 2) },
    { title: "Power (W/m²)", value: (s) => s.power_density, text: (s) => number(s.power_density, 3) },
    { title: "Best fit", label: true, value: family, text: (s) => family(s) ?? "none" },
  ];

  function show(sample) {
    table.mark(sample);
    fill(details, h("h2.part", {}, label(sample)), sampleView(study, samples.indexOf(sample)));
  }

  const table = sortableTable("Samples", columns, (sample) => {
    show(sample);
    details.scrollIntoView({ block: "start" });
  });
  table.setRows(samples);
  show(samples.find(bestFit) ?? samples[0]);
  const viewer = plotViewer({ comparison: "Comparison" }, study.path, study.stem);
  viewer.show();
  const hint = h("p.quiet", {}, "Choose a row to see its fits below.");
  const title = stations > 1 ? "The series compared" : `By ${options.group_by}`;
  return card(title, h("div.halves", {}, h("div.stack", {}, table.element, hint), viewer.element));
}
