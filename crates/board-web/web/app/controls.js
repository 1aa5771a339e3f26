// Buttons and forms that ask the server, and say what went wrong where it happened.

import { element, fill } from "../common/dom.js";
import { wordsOf } from "./server.js";

/** @import { Child } from "../common/dom.js" */

/** @type {(button: HTMLButtonElement, problem: HTMLElement, work: () => Promise<unknown>) => Promise<void>} */
async function attempt(button, problem, work) {
  if (button.ariaBusy === "true") return;
  [button.ariaBusy, problem.textContent] = ["true", ""];
  await work().catch((error) => {
    problem.textContent = wordsOf(error);
  });
  button.ariaBusy = "false";
}

/** @type {(id: string, label: string, work: () => Promise<unknown>, className?: string) => HTMLElement} */
export function action(id, label, work, className = "button") {
  const problem = element("span", { className: "problem", role: "alert" });
  const button = element("button", { ...(id && { id }), className, type: "button" }, label);
  button.onclick = () => attempt(button, problem, work);
  return element("span", "action", button, problem);
}

/** @type {(id: string, fields: Child[], label: string, work: () => Promise<unknown>, className?: string) => HTMLElement} */
export function form(id, fields, label, work, className = "button") {
  const problem = element("p", { className: "problem", role: "alert" });
  const button = element("button", { className }, label);
  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    attempt(button, problem, work);
  }
  return element("form", { id, onsubmit }, element("div", "row", fields, button), problem);
}

/** @type {(id: string, placeholder: string) => HTMLInputElement} */
export function textField(id, placeholder) {
  const field = element("input", {
    id,
    placeholder,
    ariaLabel: placeholder,
    required: true,
    autocomplete: "off",
    spellcheck: false,
    maxLength: 200,
  });
  field.autocapitalize = "off";
  return field;
}

/** @type {(title: string, ...children: (Child | Child[])[]) => HTMLElement} */
export const card = (title, ...children) =>
  element("section", "card", element("h2", "", title), ...children);

/**
 * Fills `parent` again only when `data` has changed, so that a click or a focus in it is not lost.
 * @type {(parent: HTMLElement, data: unknown, draw: () => (Child | Child[])[]) => void}
 */
export function refill(parent, data, draw) {
  const text = JSON.stringify(data);
  if (parent.dataset.shown !== text) fill(parent, ...draw());
  parent.dataset.shown = text;
}

/** Asks before something that cannot be undone. @type {(words: string, yes: string) => Promise<boolean>} */
export function question(words, yes) {
  const buttons = [
    element("button", { id: "no", className: "button", onclick: () => dialog.close() }, "Cancel"),
    element(
      "button",
      { id: "yes", className: "button primary", onclick: () => dialog.close(yes) },
      yes,
    ),
  ];
  const dialog = element("dialog", "", element("p", "", words), element("div", "row", buttons));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === yes);
    };
  });
}

/** @type {(other: string, name: string | null) => Promise<boolean>} */
export const mayJoin = (other, name) =>
  question(
    `From now on the games of ${other} count as those of ${name}, and a link of either shows both.`,
    "Join",
  );
