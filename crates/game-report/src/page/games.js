// The games and the review, as `data.rs` and `review/mod.rs` write them.

/**
 * @typedef {[san: string, uci: string, value: string, lines: string[], seconds?: ?number, clock?: ?number,
 *   mark?: ?string, board?: ?string, comment?: string]} StoredMove
 * @typedef {{accuracy: number, acpl: number, inaccuracies: number, mistakes: number, blunders: number,
 *   phases: Record<string, ?number>}} Side
 * @typedef {{ply: number, loss: number, best: string, right: string, wrong: string, tooClose: string,
 *   notSearched: string}} StoredExercise
 * @typedef {{version: number, names: string[], ratings: (?string)[], event: ?string, site: ?string, link: ?string, date: ?string,
 *   result: string, opening: ?{eco: string, name: string}, division: ?{middle: ?number, end: ?number},
 *   sides: (?Side)[], caveats: string[], board: string, firstPly: number, eval: string, moves: StoredMove[],
 *   exercises: StoredExercise[]}} Game
 * @typedef {{value: string, uci: string, sans: string[]}} Line
 * @typedef {{san: string, uci: string, value: string, lines: Line[], seconds: ?number, clock: ?number, mark: string,
 *   board: string, comment: string, count: number}} Move `count` is twice its number, and one more for Black.
 * @typedef {{label: string, wins: number, draws: number, losses: number, score: ?number, accuracy: ?number,
 *   moves: number, errors: number, games: number[]}} Group
 * @typedef {{games: number[], turned: number[]}} Chances
 * @typedef {{player: string, min_games: number, total: Group, over_time: Group[], by_color: Group[], by_phase: Group[],
 *   by_opening: Group[], by_clock: Group[], winning: Chances, losing: Chances,
 *   findings: {text: string, is_strength: boolean, games: number[]}[],
 *   facts: {text: string, games: number[]}[],
 *   games: {number: number, color: string, result: ?string}[]}} Review
 */

/** @type {Record<string, {glyph: string, words: string, isFault?: boolean}>} */
const MARKS = {
  inaccuracy: { glyph: "?!", words: "is an inaccuracy", isFault: true },
  mistake: { glyph: "?", words: "is a mistake", isFault: true },
  blunder: { glyph: "??", words: "is a blunder", isFault: true },
  book: { glyph: "", words: "is a book move" },
  only_move: { glyph: "!", words: "is the only good move" },
  sacrifice: { glyph: "!!", words: "is a sound sacrifice" },
};
const DATA_VERSION = 3;
const SIDES = ["White", "Black"];

/** @type {(className: string) => any[]} */
const embedded = (className) => [...document.querySelectorAll(`script.${className}`)].map((data) => JSON.parse(data.textContent ?? ""));

/** @type {Game[]} */
const games = embedded("game");
if (games.some(({ version }) => version !== DATA_VERSION)) {
  document.body.textContent = "This page was written by two different releases of Rookery, and cannot be shown. Please make it again.";
  throw new Error("the data is not of this script's version");
}
/** @type {Review | undefined} */
const review = embedded("review")[0];
/** The player's games, by their numbers. */
const playersGames = new Map(review?.games.map(({ number, color, result }) => [number, { side: Number(color === "black"), result }]));

/** Takes a piece from one square to another. @type {(board: string, uci: string) => string} */
function afterPlainMove(board, uci) {
  const cells = cellsOf(board);
  const [from, to] = squaresOf(uci).map((square) => SQUARES.indexOf(square));
  [cells[from], cells[to]] = [".", cells[from]];
  return cells.join("").replace(/.{8}(?!$)/g, "$&/").replace(/\.+/g, (dots) => String(dots.length));
}

/** @type {(line: string) => Line} */
function readLine(line) {
  const [value, uci, ...sans] = line.split(" ");
  return { value, uci, sans };
}

/** @type {(game: Game) => Move[]} */
function movesOf(game) {
  let board = game.board;
  return game.moves.map(([san, uci, value, lines, seconds = null, clock = null, mark, ownBoard, comment = ""], index) => {
    board = ownBoard ?? afterPlainMove(board, uci);
    return { san, uci, value, lines: lines.map(readLine), seconds, clock, mark: mark ?? "", board, comment, count: game.firstPly + index };
  });
}

/** @type {(value: string) => boolean} */
const isResult = (value) => value === "1-0" || value === "0-1";

/** @type {(value: string) => string} */
function score(value) {
  if (isResult(value)) return value.replace("-", "–");
  if (value === "" || value.startsWith("#")) return value;
  return (Number(value) > 0 ? "+" : "") + (Number(value) / 100).toFixed(2);
}

/** @type {(value: string) => string} */
const scoreInWords = (value) => (isResult(value) ? `${SIDES[Number(value === "0-1")]} wins by tablebase` : score(value));

/** White's chance to win, by the formula of `eval.rs`. @type {(value: string) => ?number} */
function winPercent(value) {
  if (value === "") return null;
  const isDecided = isResult(value) || value.startsWith("#");
  const centipawns = isDecided ? (/^(0-1|#-)/.test(value) ? -1000 : 1000) : Math.max(-1000, Math.min(1000, Number(value)));
  return 100 / (1 + Math.exp(-0.00368208 * centipawns));
}

/** @type {(move: Move) => string} */
const withGlyph = (move) => move.san + (MARKS[move.mark]?.glyph ?? "");

/** @type {(inPlaceOf: Move, sans: string[]) => string} */
function numbered({ count }, sans) {
  /** @type {(at: number) => string} */
  const prefix = (at) => (at % 2 === 0 ? `${at / 2}.\u00a0` : at === count ? `${at >> 1}…\u00a0` : "");
  return sans.map((san, index) => prefix(count + index) + san).join(" ");
}

/** @type {(game: Game, side: number) => string} */
const nameAndRating = (game, side) => game.names[side] + (game.ratings[side] ? ` (${game.ratings[side]})` : "");

