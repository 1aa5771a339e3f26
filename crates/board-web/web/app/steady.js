// Whether a new screen can take the place of the shown one without moving what the user reads.

/** What the eye holds on to. Figures may change in their places. */
const LANDMARKS = "h2, h3, .card, .position, li, tr > :first-child, #games a:not(.to-error)";

/** @type {(screen: HTMLElement) => string[]} Each with its place, and its words without figures. */
export function landmarksIn(screen) {
  const found = [];
  for (const mark of screen.querySelectorAll(LANDMARKS)) {
    const { top, bottom, left } = mark.getBoundingClientRect();
    if (bottom <= 0 || top >= innerHeight || top === bottom) continue;
    const words = mark.matches(".card") ? "" : (mark.textContent ?? "").replace(/[\d.]+/g, "");
    // A column's width follows its figures, so only a card's left edge counts.
    found.push(`${Math.round(top)} ${mark.matches(".card") ? Math.round(left) : ""} ${words}`);
  }
  return found;
}

let isPressed = false;
addEventListener(
  "pointerdown",
  () => {
    isPressed = true;
  },
  { capture: true },
);
for (const end of ["pointerup", "pointercancel", "blur"])
  addEventListener(
    end,
    () => {
      isPressed = false;
    },
    { capture: end !== "blur" },
  );

/** Whether the user is in the middle of something that a new screen would end. @type {(screen: HTMLElement) => boolean} */
export const isHeld = (screen) =>
  isPressed ||
  screen.querySelector("input:focus, select:focus, :focus-visible") !== null ||
  document.querySelector("dialog") !== null ||
  String(getSelection()) !== "";

/** Whether an upload is running, or has something to tell. Its screen then stays. @returns {boolean} */
export const hasOpenUpload = () => document.querySelector(".unanswered") !== null;

/** The main figures can be renewed alone, if they keep their room. @type {(from: HTMLElement, to: HTMLElement) => void} */
export function copyTiles(from, to) {
  const [fresh, old] = [from, to].map((screen) => screen.querySelector("#tiles"));
  if (!(fresh && old instanceof HTMLElement)) return;
  const height = old.offsetHeight;
  old.replaceWith(fresh);
  if (fresh.clientHeight !== height) fresh.replaceWith(old);
}
