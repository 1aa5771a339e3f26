// It follows the script of the board, in one module.

/** @typedef {{ spellings: string[], san: string }} LegalMove */
/**
 * @typedef {object} Position What `board` answers.
 * @property {string} variant
 * @property {string} start
 * @property {string} openText
 * @property {?string} problem
 * @property {string[]} moves
 * @property {string} fen
 * @property {boolean} whiteToMove
 * @property {string | null} result
 * @property {LegalMove[]} legal
 * @property {string[]} game
 * @property {string[]} sideLine
 * @property {string[]} lines
 */
/** @typedef {{ score: string, moves: string }} Line */

const LINES = 3;
const SEARCH = "go movetime 60000";

/** @type {(id: string) => HTMLInputElement} */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const [text, variant, toggle] = ["text", "variant", "toggle"].map(byId);
const board = new Board(byId("board"), makeMove);
const session = `page-${Math.random().toString(36).slice(2)}`;

/** @type {Position | null} */
let position = null;
/** @type {WebSocket | null} */
let socket = null;
/** @type {Line[]} */
let lines = [];
/** @typedef {{ ply: number, sideMoves: string[] }} Place So many moves of the text, and then some of the user's own. */
/** @type {Place} */
let place = { ply: 0, sideMoves: [] };
/** The place of `position`. It lags behind `place` while a request is under way. */
let shownPlace = place;
let isFlipped = false;
/** Searches without a `bestmove` yet. Only the last one's lines are for this position. */
let searches = 0;
let isAnalysing = false;
let isFetchingLines = false;

/** @type {(message: string) => void} */
const showProblem = (message) => void (byId("problem").textContent = message);

/** @type {(question: { variant: string, text: string, lines?: string[], keepCut?: boolean } & Partial<Place>) => Promise<Position>} */
async function fetchPosition(question) {
  const headers = { "Content-Type": "application/json" };
  const reply = await fetch("board", { method: "POST", headers, body: JSON.stringify(question) });
  if (reply.status === 413) throw new Error("the text is over 64 KiB; paste one game");
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

/** @type {() => void} */
function drawBoard() {
  if (!position) return;
  const arrows = lines.map((line, rank) => /** @type {Arrow} */ ({ move: line.moves.split(" ")[0], kind: rank === 0 ? "best" : "other" }));
  // A piece cannot be dragged out of a pocket, so drops are typed.
  const legal = [...new Set(position.legal.flatMap((move) => move.spellings))].filter((move) => !move.includes("@"));
  board.show({ fen: position.fen, isFlipped, lastMove: position.moves.at(-1), arrows: arrows.reverse(), legal });
}

/** The moves of the text, with any side line in its place. @type {(position: Position) => void} */
function showMoves({ game, sideLine }) {
  const { ply, sideMoves } = place;
  /** @type {(san: string, className: string, target: Place) => HTMLElement} */
  const button = (san, className, target) =>
    Object.assign(document.createElement("button"), { className, textContent: san, onclick: () => goTo(target) });
  const buttons = game.map((san, index) => button(san, "", { ply: index + 1, sideMoves: [] }));
  const side = sideLine.map((san, index) => button(san, "side", { ply, sideMoves: sideMoves.slice(0, index + 1) }));
  const current = side.at(-1) ?? buttons[ply - 1];
  current?.classList.add("current");
  const list = byId("moves");
  list.replaceChildren(...buttons.slice(0, ply + 1), ...(side.length > 0 ? ["(", ...side, ")"] : []), ...buttons.slice(ply + 1));
  list.scrollTop = (current?.offsetTop ?? 0) - list.clientHeight / 2;
  byId("first").disabled = byId("back").disabled = !current;
  byId("forward").disabled = byId("last").disabled = ply === game.length;
}

/** At the end of the text a move is added to it. Earlier it begins a side line. @type {(uci: string) => void} */
function makeMove(uci) {
  const move = position?.legal.find(({ spellings }) => spellings.includes(uci));
  if (!position || !move || place !== shownPlace) return;
  const { ply, sideMoves } = place;
  if (ply === position.game.length) {
    text.value = `${position.openText} ${move.san}`.trim();
    readText();
  } else if (sideMoves.length === 0 && position.game[ply].split("\u00a0").at(-1) === move.san) {
    goTo({ ply: ply + 1, sideMoves });
  } else {
    goTo({ ply, sideMoves: [...sideMoves, uci] });
  }
}

/** Shows the lines in SAN, with one request under way at most. @type {() => Promise<void>} */
async function showLines() {
  if (isFetchingLines || !position) return;
  const shown = lines;
  isFetchingLines = true;
  const question = { variant: position.variant, text: position.fen, lines: shown.map((line) => line.moves) };
  const answer = await fetchPosition(question).finally(() => (isFetchingLines = false));
  if (shown !== lines) setTimeout(showLines, 100);
  if (answer.fen !== position.fen) return;
  byId("lines").replaceChildren(
    ...answer.lines.map((moves, rank) => {
      const [item, score] = [document.createElement("li"), document.createElement("b")];
      score.textContent = shown[rank].score;
      item.append(score, moves);
      return item;
    }),
  );
  drawBoard();
}

/**
 * Engines write a tablebase win as 87 pawns or more, and Stockfish keeps 190 to 200 for it alone.
 * @type {(centipawns: number, hasTablebaseHits: boolean) => string}
 */
function inPawns(centipawns, hasTablebaseHits) {
  if (Math.abs(centipawns) >= (hasTablebaseHits ? 8700 : 19000)) return centipawns > 0 ? "1–0" : "0–1";
  return (centipawns > 0 ? "+" : "") + (centipawns / 100).toFixed(2);
}

/** @type {(line: string) => void} */
function handleEngineLine(line) {
  const report = /depth (\d+).*? (?:multipv (\d+) )?score (cp|mate) (-?\d+) (?!\w+bound).*?pv (.+)/.exec(line);
  if (line.startsWith("bestmove")) {
    if (--searches === 0) showAnalysing(false);
  } else if (/^info string (the engine|refused: (?!the engine has no option))/.test(line)) {
    showProblem(line.slice("info string ".length));
  } else if (report && searches === 1 && position) {
    const [, depth, rank = "1", unit, value, moves] = report;
    const forWhite = Number(value) * (position.whiteToMove ? 1 : -1);
    const score = unit === "mate" ? `#${forWhite}` : inPawns(forWhite, / tbhits [1-9]/.test(line));
    lines = [...lines];
    lines[Math.min(Number(rank) - 1, lines.length)] = { score, moves };
    byId("progress").textContent = `depth ${depth}`;
    showLines();
  }
}

/** @type {(on: boolean) => void} */
function showAnalysing(on) {
  isAnalysing = on;
  toggle.textContent = on ? "Stop" : "Analyse";
}

/** @type {() => void} */
function search() {
  showAnalysing(true);
  if (!socket) {
    const address = new URL("socket", location.href.replace(/^http/, "ws"));
    address.search = String(new URLSearchParams({ secret: byId("secret").value.trim(), session }));
    socket = new WebSocket(address);
    socket.onopen = () => isAnalysing && search();
    socket.onmessage = (event) => handleEngineLine(event.data);
    socket.onclose = ({ reason }) => {
      [socket, searches] = [null, 0];
      showAnalysing(false);
      if (reason) showProblem(`The provider has closed the connection: ${reason}.`);
      else showProblem("No connection. Is the provider running, and is the secret right?");
    };
  }
  if (socket.readyState !== WebSocket.OPEN || !position) return;
  const options = { UCI_Variant: position.variant, UCI_Chess960: true, MultiPV: LINES };
  for (const [name, value] of Object.entries(options)) socket.send(`setoption name ${name} value ${value}`);
  socket.send(`position fen ${position.start} moves ${position.moves.join(" ")}`);
  socket.send(SEARCH);
  searches += 1;
}

/** @type {() => Promise<void>} */
const readText = () => goTo({ ply: text.value.length, sideMoves: [] });

/** A `ply` beyond the text stands for its end. @type {(wanted: Place) => Promise<void>} */
async function goTo(wanted) {
  place = wanted;
  const question = { variant: variant.value, text: text.value, keepCut: true, ...wanted };
  const answer = await fetchPosition(question).catch((/** @type {Error} */ error) => error);
  if (place !== wanted) return;
  if (answer instanceof Error) {
    place = shownPlace;
    return showProblem(answer.message);
  }
  place = shownPlace = { ...wanted, ply: Math.min(wanted.ply, answer.game.length) };
  [position, lines] = [answer, []];
  showMoves(answer);
  showProblem(answer.problem ?? "");
  byId("lines").replaceChildren();
  byId("progress").textContent = answer.result ? `game over: ${answer.result}` : "";
  drawBoard();
  if (isAnalysing) search();
}

/** @type {() => Promise<void>} */
async function showSessions() {
  /** @type {string[] | null} */
  const sessions = await fetch("sessions").then((reply) => reply.json(), () => null);
  const counts = ["searching", "connected", "away"]
    .map((word) => `${sessions?.filter((activity) => activity === word).length ?? 0} ${word}`)
    .filter((count) => !count.startsWith("0"));
  byId("sessions").textContent = sessions ? counts.join(", ") || "none" : "provider stopped";
  setTimeout(showSessions, 1000);
}

/** @type {Record<string, string>} */
const KEYS = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last", f: "flip" };

byId("first").onclick = () => goTo({ ply: 0, sideMoves: [] });
byId("back").onclick = () => {
  const { ply, sideMoves } = place;
  goTo({ ply: sideMoves.length > 0 ? ply : Math.max(0, ply - 1), sideMoves: sideMoves.slice(0, -1) });
};
byId("forward").onclick = () => goTo({ ply: place.ply + 1, sideMoves: [] });
byId("last").onclick = readText;
byId("flip").onclick = () => {
  isFlipped = !isFlipped;
  drawBoard();
};
addEventListener("keydown", (event) => {
  const isTyping = document.activeElement?.matches("input, textarea, select");
  if (isTyping || !KEYS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  byId(KEYS[event.key]).click();
});
toggle.onclick = () => {
  showProblem("");
  if (!isAnalysing) return search();
  if (socket?.readyState === WebSocket.OPEN) socket.send("stop");
  showAnalysing(false);
};
byId("reset").onclick = () => {
  text.value = "";
  readText();
};
text.oninput = variant.onchange = readText;
readText();
showSessions();
