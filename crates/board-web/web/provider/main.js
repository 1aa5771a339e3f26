// The page of `uci-provider`. The server has written what it knows, and this adds the board.

import { restoreAddress } from "../common/history.js";
import { pause } from "../engine/engine.js";
import { fetchSessions } from "../engine/server.js";
import { loadKept } from "./kept.js";
import { ProviderScreen } from "./screen.js";

const POLL_MS = 1000;

/**
 * @template {Element} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
function written(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {ProviderScreen} screen */
async function watchServer(screen) {
  const label = written("sessions", HTMLElement);
  for (;;) {
    const sessions = await fetchSessions();
    const words = ["searching", "connected", "away"].flatMap((activity) => {
      const count = sessions?.filter((other) => other === activity).length;
      return count ? [`${count} ${activity}`] : [];
    });
    label.textContent = sessions ? words.join(", ") || "none" : "provider stopped";
    if (sessions) screen.recover();
    await pause(POLL_MS);
  }
}

restoreAddress();
const about = written("about", HTMLElement);
const parts = {
  variant: written("variant", HTMLSelectElement),
  secret: written("secret", HTMLInputElement),
  info: [...about.children],
};
const screen = new ProviderScreen(parts, loadKept());
about.replaceWith(screen.element);
watchServer(screen);
