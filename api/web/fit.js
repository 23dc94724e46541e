// A fit as a row of the ranked table, and in full.

import { h } from "./dom.js";
import { fixed, number, pValue, signedPercent } from "./format.js";

const TESTS = {
  ks: "Kolmogorov-Smirnov",
  cvm: "Cramér-von Mises",
  ad: "Anderson-Darling",
  ad_adjusted: "Adjusted AD",
  chi_square: "Chi-square",
};

/** In the family's own order. */
function parameterNames(fit, catalogue) {
  return fit.parameters ? catalogue.families.find(({ name }) => name === fit.family).parameters : [];
}

export function parameterList(fit, catalogue) {
  return parameterNames(fit, catalogue)
    .map((name) => `${name}\u00a0${number(fit.parameters[name])}`)
    .join(", ");
}

export function fitColumns(sample, catalogue) {
  const figure = (title, hint, value, write) => ({ title, hint, value, text: (fit) => write(value(fit)) });
  const oneDecimal = (value) => fixed(value, 1);
  const threeDigits = (value) => number(value, 3);
  const statistic = (title, test) =>
    figure(title, TESTS[test], (fit) => fit.tests[test]?.statistic, threeDigits);
  const status = (fit) =>
    fit.status !== "ok" && h(`span.status.${fit.status}`, { title: fit.message ?? "" }, fit.status);
  return [
    { title: "Rank", value: (fit) => fit.rank },
    { title: "Family", main: true, label: true, value: (fit) => catalogue.title(fit.family) },
    { title: "Estimator", label: true, value: (fit) => fit.estimator },
    {
      title: "Parameters",
      label: true,
      value: (fit) => fit.parameters && Object.keys(fit.parameters).length,
      text: (fit) => h("span.parameters", {}, parameterList(fit, catalogue), " ", status(fit)),
    },
    figure("AIC", "Akaike's information criterion", (fit) => fit.aic, oneDecimal),
    figure("BIC", "Bayesian information criterion", (fit) => fit.bic, oneDecimal),
    statistic("KS", "ks"),
    statistic("CvM", "cvm"),
    statistic("AD", "ad"),
    figure("RMSE", "Of the fitted against the measured CDF", (fit) => fit.rmse, threeDigits),
    {
      title: "Power error",
      hint: "The fit's power density against the measured one",
      value: (fit) => (fit.power_density_error === null ? null : Math.abs(fit.power_density_error)),
      text: (fit) => signedPercent(fit.power_density_error),
    },
    sample.energy && figure("MWh", "Yearly energy", (fit) => fit.energy?.annual_mwh, number),
  ].filter(Boolean);
}

export function fitDetails(fit, catalogue, options) {
  const estimator = catalogue.estimators.find(({ name }) => name === fit.estimator);
  const errors = fit.robust_standard_errors;
  const intervals = fit.bootstrap?.intervals;
  const parameters = parameterNames(fit, catalogue).map((name) => [
    name,
    number(fit.parameters[name], 5),
    errors && number(errors[name], 2),
    intervals && (intervals[name]?.map((end) => number(end)).join(" to ") ?? "–"),
  ]);
  const verdict = (p, rejected) => h(rejected ? "span.rejected" : "span", {}, pValue(p), rejected && "*");
  const fair = (p) => (p === undefined ? "–" : verdict(p, p <= options.alpha));
  const rejections =
    Object.values(fit.tests).some((test) => test?.rejected) ||
    Object.values(fit.bootstrap?.p_values ?? {}).some((p) => p <= options.alpha);
  const level = `at the ${+(100 * options.alpha).toFixed(1)}% level`;
  const tests = Object.entries(TESTS)
    .filter(([name]) => fit.tests[name])
    .map(([name, title]) => [
      title,
      number(fit.tests[name].statistic, 3),
      verdict(fit.tests[name].p_value, fit.tests[name].rejected),
      fit.bootstrap && fair(fit.bootstrap.p_values[name]),
    ]);
  return [
    h(
      "div",
      {},
      h("h2", {}, catalogue.title(fit.family)),
      h("p.quiet", {}, `Rank ${fit.rank} · ${estimator.title}`),
    ),
    fit.message && h("p", {}, fit.message),
    plainTable(["Parameter", "Estimate", errors && "Robust SE", intervals && "Bootstrap"], parameters),
    plainTable(["Test", "Statistic", "p", fit.bootstrap && "Bootstrap p"], tests),
    tests.length > 0 &&
      h("p.quiet", {}, rejections ? `A * marks a rejection ${level}.` : `No test rejects it ${level}.`),
  ];
}

/** Columns without a title are left out. */
function plainTable(titles, rows) {
  if (!rows.length) return null;
  const cell = (tag) => (text, index) => titles[index] && h(index ? tag : `${tag}.label`, {}, text);
  const head = h("tr", {}, titles.map(cell("th")));
  const body = rows.map((row) => h("tr", {}, row.map(cell("td"))));
  return h("div.scroll", {}, h("table.plain", {}, h("thead", {}, head), h("tbody", {}, body)));
}
