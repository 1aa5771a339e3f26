// Numbers and names as the page writes them.

/** @import { Color } from "../data.d.ts" */

/** @type {readonly Color[]} */
export const COLORS = ["white", "black"];

/** @type {(color: Color) => Color} */
export const opposite = (color) => (color === "white" ? "black" : "white");

/** @type {(word: string) => string} */
export const capitalised = (word) => word.charAt(0).toUpperCase() + word.slice(1);

/** @type {(value: number | null | undefined) => string} */
export const percent = (value) => (typeof value === "number" ? `${Math.round(value)}%` : "–");

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(words: string[]) => string} */
export const eitherOf = (words) =>
  new Intl.ListFormat("en-GB", { type: "disjunction" }).format(words);

/**
 * Such as `0:48` or `1:29:05`.
 * @param {number} seconds
 * @returns {string}
 */
export function clockText(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  /** @type {(number: number) => string} */
  const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

/**
 * Such as `0.4 s` or `2 min 5 s`.
 * @param {number} seconds
 * @returns {string}
 */
export function durationText(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${Math.round(seconds * 10) / 10}\u00a0s`;
  return `${Math.floor(whole / 60)}\u00a0min\u00a0${whole % 60}\u00a0s`;
}
