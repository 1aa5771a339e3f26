// Mistakes as exercises.

/** @typedef {StoredExercise & {number: number, key: string}} Exercise */
/** @typedef {{uci: string, san: string, chance?: string, detail?: string, verdict: string}} Answer */

const PROGRESS_KEY = "rookery.solved";

/** The player's mistakes in a game, or both sides' on a page without a player. @type {(number: number) => Exercise[]} */
function exercisesOf(number) {
  const game = games[number - 1];
  const own = game.exercises.filter(({ ply }) => !review || playersGames.get(number)?.side === (game.firstPly + ply - 1) % 2);
  return own.map((exercise) => ({ ...exercise, number, key: keyOf(game, exercise.ply) }));
}

/** It stays the same in a later report that has the game too. @type {(game: Game, ply: number) => string} */
function keyOf(game, ply) {
  let [low, high] = [0, 0];
  for (const character of game.board + game.moves.slice(0, ply).map(([, uci]) => uci).join("")) {
    low = Math.imul(low ^ character.charCodeAt(0), 16777619);
    high = (Math.imul(high, 31) + low) | 0;
  }
  return (low >>> 0).toString(36) + (high >>> 0).toString(36);
}

/** A browser may refuse to keep anything for a file. @type {() => Set<string>} */
function loadProgress() {
  try {
    return new Set(localStorage.getItem(PROGRESS_KEY)?.split(" "));
  } catch {
    return new Set();
  }
}

/** @type {(exercises: Exercise[], isSolved: boolean) => void} */
function recordProgress(exercises, isSolved) {
  // Another page may have stored its own since this one was opened.
  const stored = loadProgress();
  for (const { key } of exercises) {
    for (const set of [solved, stored]) isSolved ? set.add(key) : set.delete(key);
  }
  try {
    localStorage.setItem(PROGRESS_KEY, [...stored].join(" "));
  } catch {
    byId("unsaved").hidden = false;
  }
  showProgress();
}

const solved = loadProgress();
const practiceBoard = new Board(byId("practice-board"), tryMove);
const practice = {
  list: /** @type {Exercise[]} */ ([]),
  index: 0,
  answers: /** @type {Answer[]} */ ([]),
  best: /** @type {Line} */ ({ value: "", uci: "", sans: [] }),
  /** @type {Move} The move in the game. */
  mistake: /** @type {any} */ (null),
  view: /** @type {BoardView} */ ({ fen: "" }),
  isOver: false,
};

/** @type {() => Exercise[]} */
const allExercises = () => games.flatMap((_, index) => exercisesOf(index + 1)).sort((a, b) => b.loss - a.loss);

/** Without a number, it has the mistakes of every game. @type {(number: number) => void} */
function showPractice(number) {
  practice.list = games[number - 1] ? exercisesOf(number) : allExercises();
  showExercise(Math.max(0, nextUnsolved(-1)));
}

/** It is -1 if no other is left. @type {(index: number) => number} */
function nextUnsolved(index) {
  const later = practice.list.findIndex(({ key }, at) => at > index && !solved.has(key));
  return later >= 0 ? later : practice.list.findIndex(({ key }, at) => at !== index && !solved.has(key));
}

/** @type {(index: number) => void} */
function showExercise(index) {
  const { number, ply, best, right, wrong, tooClose, notSearched } = practice.list[index];
  const game = games[number - 1];
  const moves = movesOf(game);
  const [previous, mistake] = [moves[ply - 2], moves[ply - 1]];
  /** @type {(entry: [string, string]) => Answer[]} */
  const read = ([verdict, text]) => text.split(",").filter(Boolean).map((answer) => answer.split(" ")).map(([uci, san, chance, detail]) => ({ uci, san, chance, detail, verdict }));
  const answers = Object.entries({ right, wrong, tooClose, notSearched }).flatMap(read);
  const view = { fen: previous?.board ?? game.board, isFlipped: mistake.count % 2 === 1, lastMove: previous?.uci, legal: answers.map(({ uci }) => uci) };
  Object.assign(practice, { index, answers, best: readLine(best), mistake, view });
  byId("task").textContent = `${SIDES[mistake.count % 2]} to move`;
  byId("played").replaceChildren(element("b", mistake.mark, numbered(mistake, [withGlyph(mistake)])), " was played. Find a better move.");
  Object.assign(byId("source"), { href: `#${number}/${ply}`, textContent: [game.names.join(" – "), game.date].filter(Boolean).join(", ") });
  byId("typed").value = "";
  showFeedback(false, view, element("p", "faint", "Drag a piece, click it and then its target, or type the move."));
}

/** @type {(isOver: boolean, view: BoardView, ...lines: HTMLElement[]) => void} */
function showFeedback(isOver, view, ...lines) {
  practice.isOver = isOver;
  practiceBoard.show(view);
  byId("feedback").replaceChildren(...lines);
  byId("hint").disabled = byId("solution").disabled = byId("typed").disabled = isOver;
  byId("next").classList.toggle("primary", isOver);
  byId("next").textContent = isOver ? "Next" : "Skip";
  showProgress();
  if (isOver) byId("next").focus({ preventScroll: true });
}

/** @type {() => void} */
function showProgress() {
  const { list, index } = practice;
  const count = list.filter(({ key }) => solved.has(key)).length;
  Object.assign(byId("progress"), { max: list.length, value: count });
  byId("solved").textContent = `Exercise ${index + 1} of ${list.length}, the worst first. ${count === list.length ? "All" : count} solved.`;
  byId("previous").disabled = index === 0;
  byId("next").disabled = list.length === 1;
  byId("restart").hidden = count === 0;
}

/** @type {() => Answer} */
const bestAnswer = () => practice.answers.find(({ uci }) => uci === practice.best.uci) ?? practice.answers[0];

/** @type {(answer: Answer, words: string) => void} */
function showGoodMove(answer, words) {
  const { view, mistake } = practice;
  const { sans, value } = practice.best;
  const after = { fen: answer.detail ?? afterPlainMove(view.fen, answer.uci), isFlipped: view.isFlipped, lastMove: answer.uci };
  const line = `${answer === bestAnswer() ? "Line" : "The engine plays"} ${numbered(mistake, sans)} (${scoreInWords(value)})`;
  showFeedback(true, after, element("p", "best", element("b", "", answer.san), words), element("p", "faint", line));
}

/** @type {(uci: string) => void} */
function tryMove(uci) {
  const answer = practice.answers.find((answer) => answer.uci === uci);
  if (!answer || practice.isOver) return;
  if (answer.verdict === "right") {
    recordProgress([practice.list[practice.index]], true);
    return showGoodMove(answer, answer === bestAnswer() ? " is the best move." : " is good too.");
  }
  const { san, chance, detail } = answer;
  if (answer.verdict !== "wrong") {
    const [verdict, reason] = answer.verdict === "tooClose"
      ? [" is too close to call.", "It may be as good as the best move, but the engine is not sure."]
      : [" has no verdict.", "It was not analysed, and may be good."];
    const view = { ...practice.view, arrows: [/** @type {Arrow} */ ({ move: uci, kind: "other" })] };
    return showFeedback(false, view, element("p", "inaccuracy", element("b", "", san), verdict), element("p", "", `${reason} Look for a surer move.`));
  }
  const verdict = uci === practice.mistake.uci ? " is the move of the game." : " is not it.";
  const fall = `chance to win falls from ${bestAnswer().chance}% to ${chance}%.`;
  const ending = { draw: "It ends the game in a draw.", loss: "It loses the game at once." }[detail ?? ""];
  const reason = ending ?? (detail ? `After ${detail} the ${fall}` : `The ${fall}`);
  const view = { ...practice.view, arrows: [/** @type {Arrow} */ ({ move: uci, kind: "wrong" })] };
  showFeedback(false, view, element("p", "blunder", element("b", "", san), verdict), element("p", "", `${reason} Try again.`));
}

byId("typed").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  // The key would otherwise go on to press the button that gets the focus.
  event.preventDefault();
  /** @type {(text: string) => string} */
  const bare = (text) => text.replace(/0/g, "O").replace(/[^a-wA-Z1-8]/g, "");
  const typed = bare(byId("typed").value.replace(/^\s*\d+\s*[.…]+/, ""));
  // `bc3` and `Bc3` can both be moves, so the case counts first.
  const exact = practice.answers.find(({ san }) => bare(san) === typed);
  const answer = exact ?? practice.answers.find(({ san, uci }) => [bare(san).toLowerCase(), uci].includes(typed.toLowerCase()));
  if (!answer) return showFeedback(false, practice.view, element("p", "mistake", `${byId("typed").value} is not a legal move here.`));
  byId("typed").value = "";
  tryMove(answer.uci);
};
byId("hint").onclick = () => {
  const square = bestAnswer().uci.slice(0, 2);
  const { name } = PIECES[cellsOf(practice.view.fen)[SQUARES.indexOf(square)].toLowerCase()];
  showFeedback(false, { ...practice.view, arrows: [{ move: square, kind: "best" }] }, element("p", "", `Move the ${name} on ${square}.`));
};
byId("solution").onclick = () => showGoodMove(bestAnswer(), " is the solution. This one will come again.");
byId("previous").onclick = () => showExercise(practice.index - 1);
byId("next").onclick = () => {
  const unsolved = nextUnsolved(practice.index);
  showExercise(unsolved >= 0 ? unsolved : (practice.index + 1) % practice.list.length);
};
byId("restart").onclick = () => {
  if (!confirm("Forget which of these exercises you have solved?")) return;
  recordProgress(practice.list, false);
  showExercise(0);
};

