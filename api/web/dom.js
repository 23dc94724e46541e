// Building blocks. Text only ever enters the page as text nodes, so a name cannot become markup.

import { getBlob } from "./api.js";

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** An element: h("p.note", { hidden: true }, "text", child). Empty children are left out. */
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("aria-")) element.setAttribute(name, value);
    else element[name] = value;
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...present(children));
  return element;
}

export function pageTitle(text) {
  document.title = `${text} · windfit`;
  return h("h1", {}, text);
}

export const card = (title, ...children) => h("section.card", {}, h("h2", {}, title), children);
export const problem = (error) => h("p.problem", { role: "alert" }, error.message);
export const busy = (text) => h("p.busy", { role: "status" }, text);

export function field(label, control, hint) {
  return h("label.field", {}, h("span", {}, label), control, hint && h("small", {}, hint));
}

/** A drop-down list of [value, label] pairs. */
export function select(properties, choices, chosen) {
  const option = ([value, label]) => h("option", { value, selected: value === chosen }, label);
  return h("select", properties, choices.map(option));
}

/** [name, value, note] triples; those without a value are left out. */
export function facts(entries, selector = "dl.facts") {
  const fact = ([name, value, note]) =>
    value && h("div", {}, h("dt", {}, name), h("dd", {}, value, note && h("small", {}, note)));
  return h(selector, {}, entries.map(fact));
}

export function warnings(notices) {
  const messages = [...new Set(notices.map((notice) => notice.message))];
  const items = messages.map((message) => h("li", {}, message));
  return items.length ? h("ul.warnings", { "aria-label": "Warnings" }, items) : null;
}

/** A button that cannot be pressed twice while its action runs, and shows what goes wrong in `errors`. */
export function actionButton(selector, label, errors, action) {
  const button = h(selector, { type: "button" }, label);
  button.onclick = () => attempt(button, errors, action);
  return button;
}

export async function attempt(button, errors, action) {
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  fill(errors);
  try {
    await action();
  } catch (error) {
    fill(errors, problem(error));
  } finally {
    button.ariaBusy = "false";
  }
}

export async function download(path, filename, query) {
  const href = URL.createObjectURL(await getBlob(path, { query }));
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
