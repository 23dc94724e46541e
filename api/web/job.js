// The third view: a job's progress, then its result or its error.

import { get, getCatalogue, jobPath, pollJob, post } from "./api.js";
import { actionButton, card, fill, h, pageTitle, problem } from "./dom.js";
import { fixed } from "./format.js";
import { jobName } from "./history.js";
import { resultView } from "./result.js";

export async function jobView(page, id, signal) {
  let job = await get(jobPath(id), { signal });
  const [name, catalogue] = await Promise.all([jobName(job), getCatalogue()]);
  if (!job.done) job = await watch(page, job, name, signal);
  const again = h(
    "a.button",
    { href: `#/series/${job.request.series.join(",")}/${id}` },
    "Change the options",
  );
  if (job.status === "succeeded") {
    const result = await get(`${jobPath(id)}/result`, { signal });
    return fill(page, resultView({ id, name, result, catalogue, again }));
  }
  const ending = job.error
    ? problem({ message: job.error.detail })
    : h("p", { role: "status" }, "It has no result.");
  fill(
    page,
    pageTitle(name),
    card(job.status === "failed" ? "The job failed" : "The job was canceled", ending, h("p", {}, again)),
  );
}

function watch(page, job, name, signal) {
  const bar = h("progress", { "aria-label": "Fits made" });
  const note = h("p", { role: "status" });
  const errors = h("div");
  const cancel = actionButton("button", "Cancel", errors, () => post(`${jobPath(job.id)}/cancel`));

  function onUpdate({ status, progress: { completed, total } }) {
    if (status === "queued") return fill(note, "Waiting for a worker.");
    Object.assign(bar, { max: total, value: completed });
    fill(note, `${fixed(completed)} of ${fixed(total)} fits made.`);
  }

  onUpdate(job);
  const hint = h("p.quiet", {}, "The job goes on if you leave. This address will show its result.");
  fill(page, pageTitle(name), card("Fitting", bar, note, hint, cancel, errors));
  return pollJob(job.id, {
    signal,
    onUpdate,
    onOutage: (error) => fill(note, `${error.message} Trying again.`),
  });
}
