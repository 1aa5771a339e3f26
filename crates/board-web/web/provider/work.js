// What the user has typed and played, and the ways back. The board never changes the text.

/** @import { AddedLine, Work } from "../data.d.ts" */
/** @typedef {{ work: Work, place: string[] }} Snapshot `place` is that of the board, as in an address. */

const MAX_UNDO = 30;
/** An edit of fewer characters is typing. */
const PASTED_CHARS = 8;

export class WorkHistory {
  /** @type {Snapshot[]} */
  earlier = [];

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
  }

  /**
   * @param {string[]} after The moves that lead to the board's position.
   * @param {string[]} moves
   * @param {string[]} place
   */
  addMoves(after, moves, place) {
    const { added } = this.work;
    const last = added.at(-1);
    const continuesLast = last && String([...last.after, ...last.moves]) === String(after);
    const lines = continuesLast
      ? added.with(-1, { ...last, moves: [...last.moves, ...moves] })
      : [...added, { after, moves }];
    this.change({ added: lines }, place);
  }

  /** Whether the last of these moves was made on the board. @type {(path: string[]) => boolean} */
  hasAdded(path) {
    return this.work.added.some((line) => line.after.length < path.length && passes(line, path));
  }

  /** Deletes the last of these moves, and the board's moves after it. @type {(path: string[], place: string[]) => void} */
  deleteFrom(path, place) {
    const cut = this.work.added.map((line) => {
      const kept = Math.max(0, path.length - 1 - line.after.length);
      return passes(line, path) ? { ...line, moves: line.moves.slice(0, kept) } : line;
    });
    this.change({ added: cut.filter(({ moves }) => moves.length > 0) }, place);
  }

  /** The board's moves stay while a text is edited, and go with it when it is replaced. @type {(text: string, place: string[]) => void} */
  setText(text, place) {
    if (isReplacement(this.work.text, text)) this.change({ text, added: [] }, place);
    // An undo would otherwise lose what has been typed since the last snapshot.
    else if (this.earlier.at(-1)?.work.added !== this.work.added && this.earlier.length > 0)
      this.change({ text }, place);
    else this.work = { ...this.work, text };
  }

  /** A change that can be undone. @type {(change: Partial<Work>, place: string[]) => void} */
  change(change, place) {
    this.earlier = [...this.earlier.slice(1 - MAX_UNDO), { work: this.work, place }];
    this.work = { ...this.work, ...change };
  }

  /** @returns {string[] | undefined} The place that the board had. */
  undo() {
    const snapshot = this.earlier.pop();
    this.work = snapshot?.work ?? this.work;
    return snapshot?.place;
  }
}

/** @type {(line: AddedLine, path: string[]) => boolean} */
const passes = ({ after, moves }, path) =>
  String([...after, ...moves].slice(0, path.length)) === String(path);

/** @type {(before: string, after: string) => boolean} */
function isReplacement(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start += 1;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end += 1;
  const kept = start + end;
  return before.length + after.length - 2 * kept >= PASTED_CHARS && 2 * kept <= before.length;
}
