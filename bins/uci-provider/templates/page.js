// @ts-check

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
 * @property {string[]} lines
 */
/** @typedef {{ score: string, moves: string }} Line */

const LINES = 3;
const SEARCH = "go movetime 60000";

/** @type {(id: string) => HTMLInputElement} */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const [board, text, variant, toggle] = ["board", "text", "variant", "toggle"].map(byId);
const session = `page-${Math.random().toString(36).slice(2)}`;

/** @type {Position | null} */
let position = null;
/** @type {WebSocket | null} */
let socket = null;
/** @type {Line[]} */
let lines = [];
/** @type {string | null} */
let selected = null;
/** Searches without a `bestmove` yet. Only the last one's lines are for this position. */
let searches = 0;
let isAnalysing = false;
let isFetchingLines = false;

/** @type {(message: string) => void} */
const showProblem = (message) => void (byId("problem").textContent = message);

/** @type {(question: { variant: string, text: string, lines?: string[], keepCut?: boolean }) => Promise<Position>} */
async function fetchPosition(question) {
  const headers = { "Content-Type": "application/json" };
  const reply = await fetch("board", { method: "POST", headers, body: JSON.stringify(question) });
  if (reply.status === 413) throw new Error("the text is over 64 KiB; paste one game");
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

/** @type {(tag: string, attributes: Record<string, string | number>) => Element} */
function draw(tag, attributes) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  return board.appendChild(shape);
}

/** @type {(square: string) => number[]} */
const centre = (square) => [square.charCodeAt(0) - 96.5, 8.5 - Number(square[1])];

/** @type {() => void} */
function drawBoard() {
  if (!position) return;
  board.replaceChildren();
  const squares = position.fen.split(/[ []/)[0].replace(/[/~]/g, "").replace(/\d/g, (n) => " ".repeat(Number(n)));
  const marked = selected ?? position.moves.at(-1) ?? "";
  [...squares].forEach((letter, index) => {
    const [x, y] = [index % 8, index >> 3];
    const square = "abcdefgh"[x] + (8 - y);
    const shade = marked.includes(square) ? "marked" : (x + y) % 2 ? "dark" : "light";
    draw("rect", { x, y, width: 1, height: 1, class: shade, "data-square": square });
    if (x === 0) draw("text", { x: 0.05, y: y + 0.22 }).textContent = square[1];
    if (y === 7) draw("text", { x: x + 0.84, y: 7.95 }).textContent = square[0];
    const side = letter < "a" ? "white" : "black";
    if (letter !== " ") draw("use", { href: `#${letter.toLowerCase()}`, x, y, width: 1, height: 1, class: side });
  });
  const targets = position.legal.map((choice) => choice.spellings[1]).filter((move) => move.slice(0, 2) === selected);
  for (const [cx, cy] of targets.map((move) => centre(move.slice(2)))) draw("circle", { cx, cy, r: 0.14, class: "hint" });
  if (lines[0] && !selected) drawArrow(lines[0].moves);
}

/** @type {(move: string) => void} */
function drawArrow(move) {
  const [x, y] = centre(move.slice(2));
  if (move[1] === "@") return void draw("circle", { cx: x, cy: y, r: 0.3, class: "hint" });
  const [fromX, fromY] = centre(move);
  const [length, angle] = [Math.hypot(x - fromX, y - fromY), Math.atan2(y - fromY, x - fromX)];
  const d = `M.25 -.08H${length - 0.4}V-.24L${length} 0L${length - 0.4} .24V.08H.25z`;
  draw("path", { d, class: "hint", transform: `translate(${fromX} ${fromY}) rotate(${(angle * 180) / Math.PI})` });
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
  if (!selected) drawBoard();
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
async function readText() {
  const question = { variant: variant.value, text: text.value, keepCut: true };
  const answer = await fetchPosition(question).catch((/** @type {Error} */ error) => error);
  if (question.text !== text.value || question.variant !== variant.value) return;
  if (answer instanceof Error) return showProblem(answer.message);
  [position, lines, selected] = [answer, [], null];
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

// A click would be lost whenever a new line redraws the board between press and release.
board.onmousedown = (event) => {
  const square = /** @type {Element} */ (event.target).getAttribute("data-square");
  if (!position || !square || event.button !== 0) return;
  // A pawn becomes a queen.
  const choice = position.legal.find(({ spellings }) => spellings.some((move) => move.replace(/q$/, "") === selected + square));
  if (choice) {
    text.value = `${position.openText} ${choice.san}`.trim();
    readText();
  } else {
    selected = square !== selected && position.legal.some(({ spellings }) => spellings[0].startsWith(square)) ? square : null;
    drawBoard();
  }
};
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
