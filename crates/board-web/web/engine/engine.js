// An engine behind the provider's WebSocket protocol. Once it is on, it stays on: it comes back by
// itself after an outage, a crash or another board's turn.

/**
 * @typedef {{ kind: "off" | "idle" | "searching" | "finished" | "taken" }
 *   | { kind: "failed" | "disconnected", reason: string }} Status
 */
/**
 * @typedef {object} EngineHost
 * @property {() => WebSocket} openSocket
 * @property {() => Promise<boolean>} isBusy Whether the engine is searching for anybody.
 * @property {(status: Status) => void} onStatus
 * @property {(line: string) => void} onOutput It gets the lines of the current search alone.
 */

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 3000;
const POLL_MS = 400;
/** Another board leaves the engine free for a moment between two positions. */
const FREE_POLLS = 2;
const REMARK = "info string ";

export class Engine {
  isOn = false;
  /** @type {string[]} */
  #commands = [];
  /** @type {WebSocket | null} */
  #socket = null;
  #isOpen = false;
  /** Every search gets one `bestmove`. Only the last one's lines are for this position. */
  #unanswered = 0;
  #isSearching = false;
  #hasEndedByItself = false;
  #remark = "";
  #retryMs = FIRST_RETRY_MS;
  /** This number changes with every order, so that a wait for an earlier one ends. */
  #order = 0;
  #host;

  /** @param {EngineHost} host */
  constructor(host) {
    this.#host = host;
  }

  /** @param {boolean} isOn */
  turn(isOn) {
    this.isOn = isOn;
    this.#retryMs = FIRST_RETRY_MS;
    this.search();
  }

  /** Frees its place at the server. */
  close() {
    this.turn(false);
    this.#socket?.close();
  }

  /** @param {string[]} commands They end with a `go`. Without any, the engine waits. */
  setPosition(commands) {
    this.#commands = commands;
    this.#hasEndedByItself = false;
    this.search();
  }

  /** Begins anew, also if another board has the engine. */
  search() {
    this.#order += 1;
    if (this.#isSearching) this.#socket?.send("stop");
    this.#isSearching = false;
    if (!this.isOn) {
      this.#host.onStatus({ kind: "off" });
    } else if (!this.#isOpen) {
      this.#socket ??= this.#connect();
    } else if (this.#commands.length === 0) {
      this.#host.onStatus({ kind: "idle" });
    } else {
      for (const command of this.#commands) this.#socket?.send(command);
      this.#unanswered += 1;
      this.#isSearching = true;
      this.#remark = "";
      this.#host.onStatus({ kind: "searching" });
    }
  }

  /** @returns {WebSocket} */
  #connect() {
    const socket = this.#host.openSocket();
    socket.onopen = () => {
      this.#isOpen = true;
      this.search();
    };
    socket.onmessage = ({ data }) => this.#receive(String(data));
    socket.onclose = ({ reason }) => {
      this.#socket = null;
      this.#isOpen = this.#isSearching = false;
      this.#unanswered = 0;
      if (this.isOn) this.#retry({ kind: "disconnected", reason });
    };
    return socket;
  }

  /** @param {string} line */
  #receive(line) {
    const isCurrent = this.#isSearching && this.#unanswered === 1;
    const isLast = line.startsWith("bestmove");
    if (isLast) this.#unanswered -= 1;
    if (!isCurrent) return;
    if (line.startsWith(REMARK)) {
      this.#remark = line.slice(REMARK.length);
    } else if (!isLast) {
      this.#retryMs = FIRST_RETRY_MS;
      this.#host.onOutput(line);
    } else {
      this.#isSearching = false;
      if (line.includes("(none)")) this.#retry({ kind: "failed", reason: this.#remark });
      else this.#waitUntilFree();
    }
  }

  /** @param {Status} status */
  async #retry(status) {
    this.#host.onStatus(status);
    const [order, wait] = [this.#order, this.#retryMs];
    this.#retryMs = Math.min(2 * wait, LONGEST_RETRY_MS);
    await pause(wait);
    if (order === this.#order) this.search();
  }

  /** The search has ended unasked. Either another board has taken over, or the engine is done. */
  async #waitUntilFree() {
    const order = this.#order;
    let wasTaken = false;
    for (let freePolls = 0; freePolls < FREE_POLLS; ) {
      await pause(POLL_MS);
      const isBusy = await this.#host.isBusy();
      if (order !== this.#order) return;
      if (isBusy && !wasTaken) this.#host.onStatus({ kind: "taken" });
      wasTaken ||= isBusy;
      freePolls = isBusy ? 0 : freePolls + 1;
    }
    // The other board's turn may have been too short to see, so the first time proves nothing.
    const isDone = this.#hasEndedByItself && !wasTaken;
    this.#hasEndedByItself = !wasTaken;
    if (isDone) this.#host.onStatus({ kind: "finished" });
    else this.search();
  }
}

/** @type {(milliseconds: number) => Promise<void>} */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
