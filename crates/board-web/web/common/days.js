// Days by the user's calendar, counted from 1970.

const DAY_MS = 86_400_000;

/** @returns {number} */
export function today() {
  const now = new Date();
  return Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) / DAY_MS;
}

/** @type {(date: string) => number} It is 0 for anything but a date such as `2025-05-01` or `1858`. */
export const dayOf = (date) => Date.parse(date) / DAY_MS || 0;

/** @type {(day: number) => string} Such as `tomorrow`, `in 3 days` or `2 days ago`. */
export const dayText = (day) =>
  new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(day - today(), "day");
