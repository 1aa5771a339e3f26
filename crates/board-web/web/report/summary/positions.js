// The player's mistakes as small boards, each with its reason.

import { diagram } from "../../board/diagram.js";
import { element } from "../../common/dom.js";
import { replaceAddress } from "../../common/history.js";
import { counted } from "../../common/words.js";
import { buildTree, moveText, nodeAt } from "../../tree/tree.js";
import { rings } from "../rings.js";

/** @import { BoardView } from "../../board/board.js" */
/** @import { Address } from "../../common/address.js" */
/** @import { Child } from "../../common/dom.js" */
/** @import { Spot } from "../../review.d.ts" */
/** @import { Report } from "../report.js" */
/** @import { View } from "../view.js" */
/** @import { PositionSet } from "./sets.js" */

const PAGE = 24;

/** @type {(view: View, name: string, positions: Spot[]) => Child} */
export function practiceButton(view, name, positions) {
  const count = view.report.exercises.of(positions).length;
  const href = view.address(["practise", name]);
  const isAll = count >= positions.length;
  const title = isAll
    ? ""
    : "The others lost too little, have no clear answer, or are the same position.";
  const words = `Practise ${count}${isAll ? "" : " of them"}`;
  return count > 0 && element("a", { className: "button primary", href, title }, words);
}

/**
 * A move that misses something is shown before it is made, with the better one as an arrow.
 * @type {(report: Report, spot: Spot) => Promise<Child>}
 */
export async function positionView(report, { game, ply }) {
  const details = await report.source.details(game).catch(() => null);
  const node = details && nodeAt(buildTree(details.tree), [String(ply)]);
  const { parent, move } = node ?? {};
  if (!node || !parent || !move) return null;
  const isMiss = move.why?.line !== "reply";
  const [shown, isFlipped] = [isMiss ? parent : node, parent.turn === "black"];
  const next = shown.position.lines?.[0]?.moves[0]?.uci ?? "";
  /** @type {BoardView["arrows"]} */
  const arrows = isMiss
    ? [
        { move: move.uci, kind: "other" },
        { move: next, kind: "best" },
      ]
    : [...rings(move.why?.men[0]), { move: next, kind: "wrong" }];
  const { opponent, date } = report.played(game) ?? {};
  const best = parent.position.lines?.[0]?.moves[0]?.san;
  return element(
    "a",
    { className: "position", href: `#${game}/${ply}` },
    diagram({ fen: shown.cells, isFlipped, lastMove: shown.move?.uci, arrows }),
    element(
      "span",
      "",
      element("b", move.mark?.kind ?? "", moveText(move, parent.ply, true)),
      ` ${move.why?.sentence ?? `${best} was best.`} `,
      opponent && element("span", "caption", `Against ${opponent} `),
      element("span", "caption", date),
    ),
  );
}

/** @type {(view: View, set: PositionSet, address: Address) => Promise<HTMLElement>} */
export async function positionsScreen(view, { label, text, positions }, { path, query }) {
  const list = element("div", { id: "positions" });
  const more = element("button", { id: "more", className: "button" }, "More positions");
  let shown = 0;
  /** @param {number} count */
  async function showMore(count) {
    const next = positions.slice(shown, shown + count);
    shown += next.length;
    more.hidden = shown === positions.length;
    const views = await Promise.all(next.map((spot) => positionView(view.report, spot)));
    for (const position of views) list.append(element("div", "card", position));
  }
  more.onclick = async () => {
    await showMore(PAGE);
    replaceAddress(view.address(path, { shown: String(shown) }));
  };
  await showMore(Math.max(PAGE, Number(query.get("shown")) || 0));
  const note = [counted(positions.length, "position"), view.label].filter(Boolean).join(" · ");
  return element(
    "main",
    "page",
    element(
      "section",
      "card heading",
      element("div", "", element("h2", "", text ?? label), element("p", "faint", note)),
      practiceButton(view, path[1] ?? "", positions),
    ),
    list,
    more,
  );
}
