// How numbers and names are written.

const ABSENT = "–";

export const CRITERIA = {
  aic: "AIC",
  bic: "BIC",
  ks: "Kolmogorov-Smirnov",
  cvm: "Cramér-von Mises",
  ad: "Anderson-Darling",
  rmse: "RMSE",
  power_density: "Power density error",
};

function write(value, options) {
  if (value === null || value === undefined) return ABSENT;
  return value.toLocaleString("en", { signDisplay: "negative", ...options }).replaceAll("-", "−");
}

const places = (decimals) => ({ minimumFractionDigits: decimals, maximumFractionDigits: decimals });
const extreme = (value) => Math.abs(value) >= 1e8 || (value && Math.abs(value) < 1e-4);

export const fixed = (value, decimals = 0) =>
  Math.abs(value) >= 1e8 ? number(value) : write(value, places(decimals));
export const percent = (share) => write(share, { style: "percent", ...places(1) });
export const signedPercent = (share) =>
  write(share, { style: "percent", signDisplay: "exceptZero", ...places(1) });
export const pValue = (p) => (p !== null && p < 0.001 ? "<0.001" : fixed(p, 3));
export const moment = (time) =>
  new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** To so many significant digits, but with every digit before the point. */
export function number(value, digits = 4) {
  if (extreme(value)) return write(value, { notation: "scientific", ...places(1) }).toLowerCase();
  if (Math.abs(value) >= 10 ** digits) return fixed(value);
  return write(value, { minimumSignificantDigits: digits, maximumSignificantDigits: digits });
}

export function duration(seconds) {
  const [length, unit] = [
    [86400, "d"],
    [3600, "h"],
    [60, "min"],
  ].find(([length]) => seconds >= length) ?? [1, "s"];
  return `${write(seconds / length, { maximumSignificantDigits: 3 })} ${unit}`;
}

export const seriesLabel = (name, id) => name || `Series ${id.slice(0, 8)}`;

const monthName = (month) => new Date(2000, month - 1).toLocaleString("en", { month: "long" });

export function groupLabel({ by, key }) {
  return { month: monthName(key), hour: `${key.padStart(2, "0")}:00`, sector: `${key}°` }[by] ?? key;
}

/** A name that is safe as the start of a file's name. */
export const fileStem = (name) =>
  (name ?? "")
    .replace(/[^\p{L}\p{N}]+/gu, "_")
    .replace(/^_|_$/g, "")
    .slice(0, 60) || "windfit";
