// Reading a file again with another column, unit, height or name, for as long as the browser holds it.

import { field, h, select } from "./dom.js";
import { EVERY, origins, upload } from "./upload.js";

const UNITS = ["m/s", "km/h", "knots", "mph"];
const pairs = (names) => names.map((name) => [name, name]);

/** The form for the file behind `series`, which is one of the series `ids` on show. */
export function rereadForm(series, ids) {
  if (!ids.every((id) => origins.has(id))) return null;
  const origin = origins.get(series.id);
  const { source } = series;
  const choosable = !origin.batch && source.other_columns.length > 0;
  const column = select({}, [...pairs([source.column ?? "", ...source.other_columns]), EVERY]);
  const unit = select({}, pairs(UNITS), source.unit);
  const height = h("input", { type: "number", step: "any", min: 0, placeholder: series.height_m ?? "" });
  const name = h("input", { placeholder: origin.batch ? "" : (series.name ?? "") });

  function changed() {
    const query = { ...origin.query };
    const every = column.value === EVERY[0];
    const sameColumn = column.selectedIndex === 0;
    if (!sameColumn) query.column = every ? null : column.value;
    // Another column may state another unit, so the unit is sent only if it was changed or confirmed.
    if (sameColumn || unit.value !== source.unit) query.unit = unit.value;
    if (!sameColumn || height.value) query.height_m = height.value || null;
    if (name.value.trim()) query.name = name.value.trim();
    return { file: origin.file, batch: origin.batch || every, query };
  }

  const status = h("div");
  const form = h("form.inline", {}, [
    choosable && field("Column", column),
    field("Unit in the file", unit),
    field("Height (m)", height),
    field("Name in plots", name),
    h("button", {}, "Read again"),
  ]);
  form.onsubmit = (event) => {
    event.preventDefault();
    const sources = [...new Set(ids.map((id) => origins.get(id)))];
    upload(sources.with(sources.indexOf(origin), changed()), status);
  };
  const open = choosable || series.warnings.some((warning) => warning.code === "unit_assumed");
  return h("details", { open }, h("summary", {}, "Read the file another way"), form, status);
}
