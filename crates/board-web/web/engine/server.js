// What the page asks its server. The rules of chess are there.

/** @import { EngineLine, Options, Place, Study, Work } from "../data.d.ts" */

/** The server has read the request, and says what is wrong with it. */
export class Refusal extends Error {}

/**
 * @template Answer
 * @param {string} kind
 * @param {object} fields
 * @returns {Promise<Answer>}
 */
async function ask(kind, fields) {
  const body = JSON.stringify({ kind, ...fields });
  const reply = await fetch("rules", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body,
  });
  if (reply.status === 413) throw new Refusal("the text is too long; paste one game");
  if (reply.status === 422) throw new Refusal(await reply.text());
  if (!reply.ok) throw new Error(reply.statusText);
  return reply.json();
}

/** @type {(work: Work) => Promise<Study>} */
export const fetchStudy = (work) => ask("study", work);

/** @type {(place: Place) => Promise<Options>} */
export const fetchOptions = (place) => ask("options", place);

/** @type {(place: Place, output: string[]) => Promise<EngineLine[]>} */
export const fetchLines = (place, output) => ask("lines", { ...place, output });

/** @returns {Promise<string[] | null>} What each session does, or `null` if the server does not answer. */
export async function fetchSessions() {
  try {
    return await (await fetch("sessions")).json();
  } catch {
    return null;
  }
}

/** @type {(secret: string, session: string) => WebSocket} */
export function openSocket(secret, session) {
  const address = new URL(`socket?${new URLSearchParams({ secret, session })}`, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  return new WebSocket(address);
}
