// A plot with a row of buttons to choose its kind, and links to save it.

import { getBlob } from "./api.js";
import { actionButton, download, fill, h } from "./dom.js";

/**
 * `kinds` maps each kind of plot under `path` to its title, and `query(kind)` says what to draw in it.
 * Nothing is fetched until `show()`.
 */
export function plotViewer(kinds, path, stem, query = () => ({})) {
  let [kind] = Object.keys(kinds);
  let loading = new AbortController();
  const frame = h("div.frame");
  const errors = h("div");
  const tabs = Object.entries(kinds).map(([value, title]) =>
    h("button", { type: "button", value, onclick: () => show(value) }, title),
  );
  const save = (format) =>
    actionButton("button.link", format.toUpperCase(), errors, () =>
      download(`${path}/plots/${kind}.${format}`, `${stem}_${kind}.${format}`, query(kind)),
    );
  const saves = [save("svg"), save("png")];
  const downloads = h("div.actions.downloads", {}, h("span.quiet", {}, "Save as"), saves);

  async function show(newKind = kind) {
    kind = newKind;
    for (const tab of tabs) tab.ariaPressed = String(tab.value === kind);
    loading.abort();
    loading = new AbortController();
    const { signal } = loading;
    frame.ariaBusy = "true";
    try {
      const image = await getBlob(`${path}/plots/${kind}.svg`, { query: query(kind), signal });
      const src = URL.createObjectURL(image);
      if (signal.aborted) return URL.revokeObjectURL(src);
      URL.revokeObjectURL(frame.querySelector("img")?.src);
      fill(frame, h("img", { src, alt: `${kinds[kind]} plot` }));
    } catch (error) {
      if (signal.aborted) return;
      fill(frame, h("p.quiet", { role: "status" }, error.message));
    }
    frame.ariaBusy = "false";
    for (const button of saves) button.disabled = !frame.querySelector("img");
  }

  const choice = tabs.length > 1 && h("div.tabs", { role: "group", "aria-label": "Kind of plot" }, tabs);
  const element = h("div.viewer", {}, choice, frame, downloads, errors);
  return { element, downloads, show, kind: () => kind };
}
