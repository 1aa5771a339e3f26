// Asking the app's server. Each address is relative to the page's, which has the secret.

/** @import { Command } from "../app.d.ts" */

/** The server has not answered at all. */
export class Outage extends Error {}

/** @type {(path: string, options: RequestInit) => Promise<any>} */
async function ask(path, options) {
  /** @type {(cause: unknown) => never} */
  const lost = (cause) => {
    throw new Outage("The server does not answer. Try again in a moment.", { cause });
  };
  const reply = await fetch(path, options).catch(lost);
  if (reply.ok) return reply.json().catch(lost);
  // A proxy in front has pages of its own for that.
  if (!reply.headers.get("Content-Type")?.startsWith("text/plain")) lost(reply.status);
  throw new Error(await reply.text());
}

/** @type {<Answer>(path: string) => Promise<Answer>} */
export const get = (path) => ask(path, {});

/** @type {<Answer>(path: string, data?: unknown) => Promise<Answer>} */
export const post = (path, data = null) =>
  ask(path, { method: "POST", body: data instanceof Blob ? data : JSON.stringify(data) });

/** @type {<Answer>(command: Command, page?: string) => Promise<Answer>} */
export const send = (command, page = "") => post(`${page}command`, command);

/** @type {(error: unknown) => string} */
export const wordsOf = (error) => (error instanceof Error ? error.message : String(error));
