// One game: its board, graphs, figures and moves.

const gameBoard = new Board(byId("board"));
const shown = { number: 0, moves: /** @type {Move[]} */ ([]), ply: 0, isFlipped: false };

/** @type {(number: number, ply: number) => void} */
function showGame(number, ply) {
  const game = games[number - 1];
  Object.assign(shown, { number, moves: movesOf(game), isFlipped: playersGames.get(number)?.side === 1 });
  document.title = game.names.join(" – ");
  byId("players").textContent = `${nameAndRating(game, 0)} – ${nameAndRating(game, 1)}`;
  const place = game.link ? Object.assign(link(game.link, "", game.link.split("/")[2]), { rel: "noreferrer" }) : game.site;
  const parts = [game.result === "*" ? "" : game.result, game.event, place, game.date && element("span", "unbroken", game.date)].flatMap((part) => (part ? [" · ", part] : []));
  byId("occasion").replaceChildren(...parts.slice(1));
  byId("opening").textContent = game.opening ? `${game.opening.eco} ${game.opening.name}` : "";
  byId("caveats").textContent = game.caveats.join(" ");
  const exercises = exercisesOf(number).length;
  Object.assign(byId("practise-game"), { href: `#practise/${number}`, hidden: exercises === 0 });
  byId("practise-game").textContent = `Practise ${counted(exercises, "mistake")}`;
  showFigures(game);
  showMoveList();
  drawGraph(game);
  drawTimes();
  goTo(ply);
}

/** @type {(game: Game) => void} */
function showFigures({ sides, division }) {
  /** @type {(cell: string, className: string, label: string, figure: (side: Side) => string | number) => HTMLElement} */
  const row = (cell, className, label, figure) =>
    element("tr", "", element("td", className, label), ...sides.map((side) => element(cell, "", side ? String(figure(side)) : "–")));
  const phases = ["opening", "middlegame", "endgame"].filter((phase) => sides.some((side) => typeof side?.phases[phase] === "number"));
  byId("figures").replaceChildren(
    element("tr", "", ...["", ...SIDES].map((side) => element("th", "", side))),
    row("th", "", "Accuracy", (side) => percent(side.accuracy)),
    ...(division && phases.length > 1 ? phases : []).map((phase) => row("td", "faint indented", `in the ${phase}`, (side) => percent(side.phases[phase]))),
    row("td", "", "Centipawn loss", (side) => side.acpl),
    row("td", "inaccuracy", "Inaccuracies", (side) => side.inaccuracies),
    row("td", "mistake", "Mistakes", (side) => side.mistakes),
    row("td", "blunder", "Blunders", (side) => side.blunders),
  );
}

/** @type {() => void} */
function showMoveList() {
  fill(byId("moves"), shown.moves.flatMap((move, index) => {
    const button = element("button", move.mark, withGlyph(move), element("span", "faint", move.mark === "book" ? "book" : score(move.value)));
    button.style.gridColumn = String(2 + (move.count % 2));
    button.onclick = () => goTo(index + 1);
    return move.count % 2 === 0 || index === 0 ? [element("span", "faint", `${move.count >> 1}.`), button] : [button];
  }));
}

/** @type {(ply: number) => number} */
const percentAcross = (ply) => (100 * ply) / Math.max(1, shown.moves.length);

/** @type {(game: Game) => void} */
function drawGraph(game) {
  // A position without a value, such as mate, keeps the level of the one before.
  let win = 50;
  const heights = [game.eval, ...shown.moves.map((move) => move.value)].map((value) => 100 - (win = winPercent(value) ?? win));
  byId("area").setAttribute("d", `M0 100${heights.map((y, at) => `L${percentAcross(at)} ${y}`).join("")}H100V100z`);
  fill(byId("dots"), shown.moves.flatMap((move, index) => {
    if (!MARKS[move.mark]?.glyph) return [];
    const dot = element("span", move.mark);
    Object.assign(dot.style, { left: `${percentAcross(index + 1)}%`, top: `${heights[index + 1]}%` });
    return [dot];
  }));
  const { middle = null, end = null } = game.division ?? {};
  const starts = /** @type {[string, number][]} */ (Object.entries({ Opening: 0, Middlegame: middle, Endgame: end }).filter(([, start]) => start !== null));
  byId("phases").hidden = starts.length < 2;
  byId("phases").replaceChildren(...starts.map(([name, start], index) => {
    const width = percentAcross((starts[index + 1]?.[1] ?? shown.moves.length) - start);
    // A letter or two would say nothing.
    const label = Object.assign(element("span", "", width < 10 ? "" : name), { title: name });
    label.style.width = `${width}%`;
    return label;
  }));
  byId("borders").setAttribute("d", starts.slice(1).map(([, start]) => `M${percentAcross(start)} 0v100`).join(""));
}

/** @type {(seconds: number) => string} */
const clockText = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

/** @type {(seconds: number) => string} */
const timeText = (seconds) => (seconds < 60 ? `${Math.round(seconds * 10) / 10} s` : clockText(seconds));

/** White's bars go up, and Black's down. @type {() => void} */
function drawTimes() {
  const longest = shown.moves.reduce((most, move) => Math.max(most, move.seconds ?? 0), 0);
  byId("times").hidden = longest === 0;
  byId("longest").textContent = `Time for each move, up to ${timeText(longest)}`;
  const width = Math.min(1.5 * percentAcross(1), 4);
  fill(byId("bars"), shown.moves.map((move, index) => {
    // By the root, one long think does not flatten all other bars.
    const height = 48 * Math.sqrt((move.seconds ?? 0) / (longest || 1));
    const [x, y] = [Math.min(percentAcross(index + 1) - width / 2, 100 - width), move.count % 2 ? 50 : 50 - height];
    const isError = move.mark === "mistake" || move.mark === "blunder";
    return shape("rect", { x, y, width, height, class: isError ? move.mark : SIDES[move.count % 2].toLowerCase() });
  }));
}

/** @type {(move: Move) => HTMLElement[]} */
function verdict(move) {
  const mark = MARKS[move.mark];
  const isBest = move.lines[0]?.uci === move.uci;
  const words = mark ? ` ${mark.words}` : isBest ? " is best" : "";
  const time = [move.seconds === null ? "" : timeText(move.seconds), move.clock === null ? "" : `${clockText(move.clock)} left`];
  const lines = move.lines.map((line, rank) => {
    const label = rank > 0 ? "Or " : isBest ? "Line " : "Best was ";
    return element("p", rank === 0 && mark?.isFault ? "best" : "faint", `${label}${numbered(move, line.sans)} (${scoreInWords(line.value)})`);
  });
  const played = element("b", move.mark, numbered(move, [withGlyph(move)]));
  const spent = element("span", "faint aside", time.filter(Boolean).join(", "));
  const heading = element("p", "", spent, played, words, element("span", "faint", ` ${scoreInWords(move.value)}`));
  return [heading, ...lines, element("p", "", element("i", "", move.comment))];
}

/** @type {(wanted: number) => void} */
function goTo(wanted) {
  const ply = (shown.ply = Math.max(0, Math.min(shown.moves.length, wanted)));
  const move = shown.moves[ply - 1];
  const fen = move?.board ?? games[shown.number - 1].board;
  const better = MARKS[move?.mark]?.isFault ? move.lines.slice(0, 1) : [];
  gameBoard.show({ fen, isFlipped: shown.isFlipped, lastMove: move?.uci, arrows: better.map((line) => ({ move: line.uci, kind: "best" })) });
  const help = element("p", "faint", "Step through the game with the arrow keys, or click the board, the graph or a move.");
  const pocket = fen.match(/\[(\w+)\]/)?.[1];
  byId("verdict").replaceChildren(...(move ? verdict(move) : [help]), pocket ? `In hand: ${pocket}` : "");
  for (const cursor of document.querySelectorAll(".now")) cursor.setAttribute("d", `M${percentAcross(ply)} 0v100`);
  byId("first").disabled = byId("back").disabled = ply === 0;
  byId("forward").disabled = byId("last").disabled = ply === shown.moves.length;

  const list = byId("moves");
  const buttons = list.querySelectorAll("button");
  buttons.forEach((button, index) => button.classList.toggle("current", index === ply - 1));
  // `scrollIntoView` would move the page too, and on a phone take the board out of sight.
  list.scrollTop = (buttons[ply - 1]?.offsetTop ?? 0) - list.clientHeight / 2;
}

byId("first").onclick = () => goTo(0);
byId("back").onclick = () => goTo(shown.ply - 1);
byId("forward").onclick = () => goTo(shown.ply + 1);
byId("last").onclick = () => goTo(Infinity);
byId("flip").onclick = () => {
  shown.isFlipped = !shown.isFlipped;
  goTo(shown.ply);
};
byId("board").onclick = (event) => goTo(shown.ply + (shareAcross(event, "board") < 1 / 3 ? -1 : 1));
for (const id of ["graph", "times"]) byId(id).onclick = (event) => goTo(Math.round(shareAcross(event, id) * shown.moves.length));

