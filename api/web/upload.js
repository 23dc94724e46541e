// The first view: take files, and ask whatever the service needs to know to read them.

import { get, getBlob, post, Problem } from "./api.js";
import { actionButton, busy, card, field, fill, h, problem, select } from "./dom.js";
import { jobList } from "./history.js";

export const EVERY = ["\0every", "All of them, compared"];
const QUESTIONS = {
  column: "Column of wind speeds",
  station: "Station",
  sheet: "Sheet",
  unit: "Unit",
  time_column: "Column of times",
  direction_column: "Column of directions",
  day_first: "Order of the dates",
};
const ANSWERS = {
  day_first: { true: "Day first: 01/02 is 1 February", false: "Month first: 01/02 is 2 January" },
};

/** The file and the choices behind each series of this visit, so that it can be read another way. */
export const origins = new Map();

export async function uploadView(page) {
  document.title = "windfit";
  const status = h("div.upload-status");
  const asSource = (file) => ({ file, query: {} });
  const take = (files) => upload([...files].map(asSource), status);
  const input = h("input.unseen", { type: "file", multiple: true, "aria-label": "Wind files" });
  input.onchange = () => {
    take(input.files);
    input.value = "";
  };
  const target = h(
    "label.drop",
    {},
    input,
    h("strong", {}, "Drop a wind file here"),
    h("span.button.primary", {}, "Choose a file"),
    h(
      "span.quiet",
      {},
      "CSV, text or Excel, as it came from a logger or a weather service. Several files are compared.",
    ),
  );
  target.ondragover = () => target.classList.add("over");
  target.ondragleave = () => target.classList.remove("over");
  target.ondrop = (event) => {
    target.classList.remove("over");
    take(event.dataTransfer.files);
  };
  const example = actionButton("button.link", "Try a synthetic example", status, async () => {
    const file = new File([await getBlob("static/example.csv")], "example.csv");
    await upload([{ file, query: { name: "Synthetic site" } }], status);
  });
  fill(
    page,
    h(
      "div.hero",
      {},
      h("h1", {}, "Which distribution describes your wind?"),
      h(
        "p",
        {},
        "Fit the Weibull and its rivals to your readings, see which holds, and get the power density, plots and a report.",
      ),
    ),
    target,
    h("p.centred", {}, "No file at hand? ", example),
    status,
  );
  const { items } = await get("v1/jobs", { query: { limit: 5 } });
  if (items.length)
    page.append(card("Earlier jobs", jobList(items), h("p", {}, h("a", { href: "#/jobs" }, "All jobs"))));
}

/** Store each of the files, with `status` as the place for questions, then show what was read. */
export async function upload(sources, status) {
  const ids = [];
  for (const source of sources) {
    try {
      ids.push(...(await store(source, status)));
    } catch (error) {
      const named = problem({ message: `${source.file.name}: ${error.message}` });
      const rest = sources.slice(sources.indexOf(source) + 1);
      fill(status, named).scrollIntoView({ block: "nearest" });
      if (!ids.length && !rest.length) return;
      await new Promise((onclick) => status.append(h("button", { onclick }, "Go on without this file")));
    }
  }
  fill(status);
  if (ids.length && status.isConnected) location.hash = `#/series/${ids.join(",")}`;
}

async function store(source, status) {
  const { file, query, batch } = source;
  fill(status, busy(`Reading ${file.name}`));
  const body = new FormData();
  body.append("file", file);
  try {
    const stored = await post(batch ? "v1/series/batch" : "v1/series", { body, query });
    const ids = (batch ? stored.items : [stored]).map((series) => series.id);
    for (const id of ids) origins.set(id, source);
    return ids;
  } catch (error) {
    if (!(error instanceof Problem && error.parameter in QUESTIONS && error.candidates.length)) throw error;
    const answer = await ask(file, error, !batch, status);
    const settled =
      answer === EVERY[0]
        ? { batch: true, query }
        : { batch, query: { ...query, [error.parameter]: answer } };
    return store({ file, ...settled }, status);
  }
}

function ask(file, { message, parameter, candidates }, offerEvery, status) {
  const choices = candidates.map((value) => [value, ANSWERS[parameter]?.[value] ?? value]);
  if (offerEvery && candidates.length > 1 && ["column", "station"].includes(parameter)) {
    choices.push(EVERY);
  }
  const picker = select({}, choices);
  const form = h(
    "form",
    {},
    h("p", {}, message),
    h("div.inline", {}, field(QUESTIONS[parameter], picker), h("button.primary", {}, "Read the file")),
  );
  fill(status, card(`A question about ${file.name}`, form));
  picker.focus();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      resolve(picker.value);
    };
  });
}
