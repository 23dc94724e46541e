// The router. Each view has an address after the #, so that it can be reloaded and shared.

import { savedKey, saveKey } from "./api.js";
import { busy, fill, h, pageTitle, problem } from "./dom.js";
import { historyView } from "./history.js";
import { jobView } from "./job.js";
import { seriesView } from "./series.js";
import { uploadView } from "./upload.js";

const main = document.querySelector("main");
const keyDialog = document.querySelector("#key-dialog");
const keyInput = document.querySelector("#key");
let leaving = new AbortController();

function view(page, signal) {
  const [, name, id, earlierJob] = location.hash.split("/");
  if (name === "series" && id) return seriesView(page, id.split(","), earlierJob, signal);
  if (name === "jobs" && id) return jobView(page, id, signal);
  return name === "jobs" ? historyView(page) : uploadView(page);
}

async function show() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  // Each view fills an element of its own, so that a late answer cannot draw over the next view.
  const page = h("div.page", {}, busy("Loading"));
  fill(main, page);
  try {
    await view(page, signal);
  } catch (error) {
    if (signal.aborted) return;
    const locked = error.status === 401;
    const remedy = locked
      ? h("button.primary", { onclick: () => askForKey() }, "Enter a key")
      : h("button", { onclick: show }, "Try again");
    fill(
      page,
      pageTitle(locked ? "A key is needed" : "This cannot be shown"),
      problem(error),
      h("p", {}, remedy),
    );
    if (locked) askForKey(error);
  }
}

function askForKey(refusal) {
  fill(document.querySelector("#key-problem"), refusal && savedKey() && problem(refusal));
  keyInput.value = savedKey();
  keyDialog.returnValue = "";
  keyDialog.showModal();
}

document.querySelector("#open-key").onclick = () => askForKey();
keyDialog.onclose = () => {
  if (keyDialog.returnValue !== "save") return;
  saveKey(keyInput.value.trim());
  show();
};
addEventListener("hashchange", () => {
  show();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
// A file dropped beside the target must not replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
show();
