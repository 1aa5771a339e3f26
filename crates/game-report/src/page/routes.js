// Which part of the page shows: #table, #table/SET, #NUMBER, #NUMBER/PLY, #practise or #practise/NUMBER.

/** @type {Record<string, string>} */
const GAME_KEYS = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last", f: "flip" };

const exerciseCount = allExercises().length;
const title = review ? review.player : games.length === 1 ? "Game report" : "Game reports";

/** @type {() => void} */
function route() {
  const [name, detail] = location.hash.slice(1).split("/");
  const number = games.length === 1 ? 1 : Number(name);
  let [part, tab] = ["index", "games"];
  if (name === "practise" && (detail ? games[Number(detail) - 1] && exercisesOf(Number(detail)).length : exerciseCount)) [part, tab] = ["practice", "practise"];
  else if (games[number - 1]) part = "report";
  else if (review && name !== "table") [part, tab] = ["overview", "summary"];

  document.title = title;
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== part;
  for (const other of byId("tabs").children) other.ariaCurrent = other.id === `${tab}-tab` ? "page" : null;
  if (part === "practice") showPractice(Number(detail));
  else if (part === "report") showGame(number, Math.trunc(Number(detail)) || 0);
  else if (part === "index") showTable(gameSets[Number(detail) - 1] ?? null);
}

if (review) buildSummary(review);
byId("title").textContent = title;
byId("top").hidden = games.length === 1 && exerciseCount === 0;
byId("summary-tab").hidden = !review || games.length === 1;
byId("games-tab").textContent = games.length === 1 ? "Game" : `${games.length} games`;
byId("practise-tab").hidden = byId("invitation").hidden = exerciseCount === 0;
byId("invitation").textContent = `Practise ${exerciseCount} of your mistakes`;
addEventListener("keydown", (event) => {
  if (byId("report").hidden || !GAME_KEYS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  byId(GAME_KEYS[event.key]).click();
});
addEventListener("hashchange", () => {
  route();
  scrollTo(0, 0);
});
route();
