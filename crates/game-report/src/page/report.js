/**
 * @typedef {{cp?: number, mate?: number, tablebase?: string}} Eval
 * @typedef {{fen: string, eval: ?Eval, win_percent: ?number}} Position
 * @typedef {{eval: Eval, san: string[], uci: string[]}} Line
 * @typedef {Position & {number: number, color: string, san: string, uci: string,
 *   judgement: ?keyof typeof GLYPHS, lines: Line[], comments: string[]}} Move
 * @typedef {{tags: Record<string, string>, result: string, white: ?Record<string, number>,
 *   black: ?Record<string, number>, start: Position, moves: Move[], caveats: string[]}} Game
 */

const GLYPHS = { inaccuracy: "?!", mistake: "?", blunder: "??" };

/** @type {Game[]} */
const games = [...document.querySelectorAll("script.game")].map((data) => JSON.parse(data.textContent));
let game = games[0];
let ply = 0;
let isFlipped = false;

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Strings become text, never markup.
 * @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement}
 */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @type {(game: Game, name: string) => string} */
function tag(game, name) {
  const value = Object.entries(game.tags).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] ?? "";
  return /[^?.\s-]/.test(value) ? value.replace(/(\.\?\?)+$/, "") : "";
}

/** @type {(game: Game) => string[]} */
const names = (game) => ["White", "Black"].map((side) => tag(game, side) || side);

/** @type {(game: Game, figure: string, unit?: string) => string[]} */
const figures = (game, figure, unit = "") =>
  [game.white, game.black].map((side) => (side ? Math.round(side[figure]) + unit : "–"));

/** @type {(value: ?Eval) => string} */
function score(value) {
  if (value?.tablebase) return value.tablebase === "white" ? "1–0" : "0–1";
  if (value?.cp === undefined) return value ? `#${value.mate}` : "";
  return (value.cp > 0 ? "+" : "") + (value.cp / 100).toFixed(2);
}

/** @type {(value: ?Eval) => string} */
const scoreInWords = (value) =>
  value?.tablebase ? `${value.tablebase === "white" ? "White" : "Black"} wins by tablebase` : score(value);

/** @type {(move: Move) => string} */
const withGlyph = (move) => move.san + (move.judgement ? GLYPHS[move.judgement] : "");

/** @type {(inPlaceOf: Move, sans: string[]) => string} */
function numbered({ number, color }, sans) {
  const first = 2 * number + Number(color === "black");
  /** @type {(at: number) => string} */
  const prefix = (at) => (at % 2 === 0 ? `${at / 2}.\u00a0` : at === first ? `${number}…\u00a0` : "");
  return sans.map((san, index) => prefix(first + index) + san).join(" ");
}

/** @type {() => void} */
function showIndex() {
  document.title = "Game reports";
  byId("games").replaceChildren(...games.map((game, index) => {
    const [white, black] = names(game);
    const link = Object.assign(element("a", "", white), { href: `#${index + 1}` });
    const cells = [link, black, game.result + (game.caveats.length > 0 ? " (in part)" : ""), figures(game, "accuracy", "%").join(" / ")];
    const row = element("tr", "", ...cells.map((cell) => element("td", "", cell)));
    return Object.assign(row, { onclick: () => link.click() });
  }));
}

/** @type {() => void} */
function showGame() {
  document.title = byId("players").textContent = names(game).join(" – ");
  const occasion = [game.result, ...["Event", "Site", "Date", "Opening"].map((name) => tag(game, name))];
  byId("occasion").textContent = occasion.filter((part) => part && part !== "*").join(" · ");
  byId("caveats").textContent = game.caveats.join(" ");
  byId("caveats").hidden = game.caveats.length === 0;
  /** @type {(cell: string, className: string, label: string, values: string[]) => HTMLElement} */
  const row = (cell, className, label, values) =>
    element("tr", "", element("td", className, label), ...values.map((value) => element(cell, "", value)));
  byId("summary").replaceChildren(
    row("th", "faint", "", ["White", "Black"]),
    row("th", "", "Accuracy", figures(game, "accuracy", "%")),
    row("td", "", "Centipawn loss", figures(game, "acpl")),
    row("td", "inaccuracy", "Inaccuracies", figures(game, "inaccuracies")),
    row("td", "mistake", "Mistakes", figures(game, "mistakes")),
    row("td", "blunder", "Blunders", figures(game, "blunders")),
  );
  byId("moves").replaceChildren(...game.moves.flatMap((move, index) => {
    const button = element("button", move.judgement ?? "", withGlyph(move), element("span", "faint", score(move.eval)));
    button.style.gridColumn = move.color === "white" ? "2" : "3";
    button.onclick = () => goTo(index + 1);
    return move.color === "white" || index === 0 ? [element("span", "faint", `${move.number}.`), button] : [button];
  }));
  drawGraph();
  goTo(0);
}

/** @type {(ply: number) => number} */
const percentAcross = (ply) => (100 * ply) / Math.max(1, game.moves.length);

/** @type {() => void} */
function drawGraph() {
  // A position without a value, such as mate, keeps the level of the one before.
  let win = 50;
  const heights = [game.start, ...game.moves].map((position) => 100 - (win = position.win_percent ?? win));
  byId("area").setAttribute("d", `M0 100${heights.map((y, at) => `L${percentAcross(at)} ${y}`).join("")}H100V100z`);
  byId("dots").replaceChildren(...game.moves.flatMap((move, index) => {
    if (!move.judgement) return [];
    const dot = element("span", move.judgement);
    Object.assign(dot.style, { left: `${percentAcross(index + 1)}%`, top: `${heights[index + 1]}%` });
    return [dot];
  }));
}

/** @type {(move: Move) => HTMLElement[]} */
function verdict(move) {
  const played = element("b", move.judgement ?? "", numbered(move, [withGlyph(move)]));
  const isBest = move.lines[0]?.uci[0] === move.uci;
  const words = move.judgement ? ` is ${move.judgement === "inaccuracy" ? "an" : "a"} ${move.judgement}` : isBest ? " is best" : "";
  const lines = move.lines.map((line, rank) => {
    const label = rank > 0 ? "Or " : isBest ? "Line " : "Best was ";
    const sans = numbered(move, line.san.slice(0, 8));
    return element("p", rank === 0 && move.judgement ? "best" : "faint", `${label}${sans} (${scoreInWords(line.eval)})`);
  });
  const comments = move.comments.map((comment) => element("p", "", element("i", "", comment.replace(/\[%[^\]]*\]/g, ""))));
  return [element("p", "", played, words, element("span", "faint", ` ${scoreInWords(move.eval)}`)), ...lines, ...comments];
}

/** @type {(wanted: number) => void} */
function goTo(wanted) {
  ply = Math.max(0, Math.min(game.moves.length, wanted));
  const move = game.moves[ply - 1];
  const { fen } = move ?? game.start;
  drawBoard(byId("board"), fen, { isFlipped, played: move?.uci, better: move?.judgement ? move.lines[0].uci[0] : "" });
  const help = element("p", "faint", "Step through the game with the arrow keys, or click the board, the graph or a move.");
  const pocket = fen.match(/\[(\w+)\]/)?.[1];
  byId("verdict").replaceChildren(...(move ? verdict(move) : [help]), pocket ? `In hand: ${pocket}` : "");
  byId("cursor").setAttribute("d", `M${percentAcross(ply)} 0v100`);
  for (const id of ["first", "back"]) byId(id).toggleAttribute("disabled", ply === 0);
  for (const id of ["forward", "last"]) byId(id).toggleAttribute("disabled", ply === game.moves.length);

  const list = byId("moves");
  const buttons = list.querySelectorAll("button");
  buttons.forEach((button, index) => button.classList.toggle("current", index === ply - 1));
  // `scrollIntoView` would move the page too, and on a phone take the board out of sight.
  list.scrollTop = (buttons[ply - 1]?.offsetTop ?? 0) - list.clientHeight / 2;
}

/** @type {() => void} */
function route() {
  game = games[games.length === 1 ? 0 : Number(location.hash.slice(1)) - 1];
  byId("index").hidden = Boolean(game);
  byId("report").hidden = !game;
  byId("all").hidden = games.length === 1;
  if (game) showGame();
  else showIndex();
}

/** @type {(event: MouseEvent, id: string) => number} */
function shareAcross(event, id) {
  const { left, width } = byId(id).getBoundingClientRect();
  return (event.clientX - left) / width;
}

/** @type {Record<string, string>} */
const KEYS = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last", f: "flip" };

byId("first").onclick = () => goTo(0);
byId("back").onclick = () => goTo(ply - 1);
byId("forward").onclick = () => goTo(ply + 1);
byId("last").onclick = () => goTo(Infinity);
byId("flip").onclick = () => {
  isFlipped = !isFlipped;
  goTo(ply);
};
byId("board").onclick = (event) => goTo(ply + (shareAcross(event, "board") < 1 / 3 ? -1 : 1));
byId("graph").onclick = (event) => goTo(Math.round(shareAcross(event, "graph") * game.moves.length));
addEventListener("keydown", (event) => {
  if (!game || !KEYS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  byId(KEYS[event.key]).click();
});
addEventListener("hashchange", route);
route();
