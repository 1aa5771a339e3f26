// Making and revoking a private link. The server keeps only its hash, so it is shown once.

import { element, fill } from "../common/dom.js";
import { action, question } from "./controls.js";
import { send } from "./server.js";

/** @import { Link } from "../app.d.ts" */
/** @import { Watch } from "./watch.js" */

/** @type {(watch: Watch, link: Link) => URL} */
export const addressOf = ({ state }, { secret, base }) =>
  new URL(`${secret}/`, base ?? new URL(`${state.root}../`, location.href));

/** @type {(watch: Watch, pupil: { page: string, name: string, hasLink: boolean }) => HTMLElement} */
export function linkView(watch, { page, name, hasLink }) {
  const view = element("div", "private-link");

  /** @type {(isLinked: boolean, address?: URL) => void} */
  function draw(isLinked, address) {
    async function make() {
      if (
        isLinked &&
        !(await question(`The link that ${name} has now will stop working.`, "Make a new link"))
      )
        return;
      draw(true, addressOf(watch, await send({ kind: "newLink" }, page)));
    }
    async function revoke() {
      if (
        !(await question(
          `${name} will no longer get in. The games and the training stay.`,
          "Revoke",
        ))
      )
        return;
      await send({ kind: "revokeLink" }, page);
      draw(false);
    }
    const buttons = [
      action("", isLinked ? "New link" : "Make a private link", make, "link make-link"),
      isLinked && action("", "Revoke", revoke, "link revoke-link"),
    ];
    fill(
      view,
      address && newLinkView(name, address),
      element("div", "row", isLinked && element("span", "faint", "Has a link."), buttons),
    );
  }
  draw(hasLink);
  return view;
}

/** @type {(name: string, address: URL) => HTMLElement} */
function newLinkView(name, { href, hostname }) {
  const field = element("input", {
    value: href,
    readOnly: true,
    ariaLabel: `The link of ${name}`,
    onfocus: () => field.select(),
  });
  const note = element("p", "faint", `Send it to ${name} alone. It cannot be shown again.`);
  async function copy() {
    field.select();
    // Only a page with TLS has the clipboard.
    const isCopied = navigator.clipboard
      ? await navigator.clipboard.writeText(href).then(
          () => true,
          () => false,
        )
      : false;
    note.textContent = isCopied
      ? `Copied. Send it to ${name} alone.`
      : "It is selected. Copy it with Ctrl+C.";
  }
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(hostname);
  const warning =
    "This address works only on this computer. For other devices, whoever runs the server gives it its public address with --web-url.";
  return element(
    "div",
    "",
    element("div", "row", field, action("", "Copy", copy)),
    note,
    isLocal && element("p", "mistake", warning),
  );
}
