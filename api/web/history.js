// Earlier jobs.

import { get, jobPath, remove, seriesPath } from "./api.js";
import { actionButton, fill, h, pageTitle } from "./dom.js";
import { moment, seriesLabel } from "./format.js";

export async function historyView(page) {
  const list = h("section.card");
  const errors = h("div");
  let cursor = null;
  const more = actionButton("button", "Show older jobs", errors, load);

  async function load() {
    const { items, next_cursor: next } = await get("v1/jobs", { query: { cursor, limit: 20 } });
    list.append(
      items.length
        ? jobList(items)
        : h("p", {}, "There are no jobs yet. ", h("a", { href: "#/" }, "Fit a file")),
    );
    cursor = next;
    more.hidden = !next;
  }

  await load();
  fill(page, pageTitle("Jobs"), list, h("p", {}, more), errors);
}

export const jobList = (jobs) => h("ul.jobs", {}, jobs.map(jobItem));

/** The name of the job's first series, and how many more it has. */
export async function jobName({
  request: {
    series: [first, ...others],
  },
}) {
  const { name } = await get(seriesPath(first)).catch(() => ({})); // the id will do for a name
  return seriesLabel(name, first) + (others.length ? ` and ${others.length} more` : "");
}

function jobItem(job) {
  const link = h("a", { href: `#/jobs/${job.id}` }, "Job");
  jobName(job).then((name) => fill(link, name));
  const errors = h("div");
  const erase = actionButton("button.link", "Delete", errors, async () => {
    if (!confirm(`Delete the job on ${link.textContent}, with its result?`)) return;
    await remove(jobPath(job.id));
    item.remove();
  });
  const when = h("time.quiet", { dateTime: job.created_at }, moment(job.created_at));
  const item = h("li", {}, link, when, h(`span.status.${job.status}`, {}, job.status), erase, errors);
  return item;
}
