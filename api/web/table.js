// A table that sorts by any column, and whose rows can be chosen by click or by key.

import { fill, h } from "./dom.js";

/**
 * Each column has a `title`, the `value(row)` to sort by, and optionally `text(row)` to show and a `hint`.
 * A `label` column is aligned left; the `main` one holds the button that calls `onChoose(row)`.
 */
export function sortableTable(name, columns, onChoose) {
  let rows = [];
  let chosen = null;
  let sorted = null;
  let descending = false;
  const elements = new Map();
  const body = h("tbody");
  const headers = columns.map((column) => {
    const onclick = () => {
      descending = sorted === column && !descending;
      sorted = column;
      draw();
    };
    const button = h("button", { type: "button", title: column.hint ?? "", onclick }, column.title);
    return h(column.label ? "th.label" : "th", { scope: "col" }, button);
  });

  function compare(first, second) {
    const [a, b] = [sorted.value(first) ?? null, sorted.value(second) ?? null];
    if (a === null || b === null) return (a === null) - (b === null); // absent figures come last either way
    return (
      (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b) * (descending ? -1 : 1)
    );
  }

  function cell(column, row) {
    const text = (column.text ?? column.value)(row);
    if (column.main) return h("th.label", { scope: "row" }, h("button", { type: "button" }, text));
    return h(column.label ? "td.label" : "td", {}, text);
  }

  function draw() {
    headers.forEach((header, index) => {
      header.ariaSort = columns[index] !== sorted ? null : descending ? "descending" : "ascending";
    });
    elements.clear();
    for (const row of sorted ? rows.toSorted(compare) : rows) {
      const cells = columns.map((column) => cell(column, row));
      elements.set(row, h("tr", { onclick: () => onChoose(row) }, cells));
    }
    fill(body, [...elements.values()]);
    mark(chosen);
  }

  function mark(row) {
    chosen = row;
    for (const [other, element] of elements)
      element.querySelector("th button").ariaPressed = String(other === row);
  }

  const table = h("table", { "aria-label": name }, h("thead", {}, h("tr", {}, headers)), body);
  return {
    element: h("div.scroll", {}, table),
    mark,
    setRows(newRows) {
      rows = newRows;
      draw();
    },
  };
}
