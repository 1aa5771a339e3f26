// A game as a tree of positions, with its variations and the engine's lines.

import { cellsOf, shifted } from "../board/squares.js";

/** @import { Color, Line, Move, Position, Tree } from "../data.d.ts" */
/**
 * @typedef {object} Branch A line that leaves another.
 * @property {"variation" | "better" | "reply" | "own"} kind The engine's are in place of their owner's move, or after it. The last is the user's.
 * @property {Line} line
 * @property {TreeNode} owner The move that it is about.
 * @property {TreeNode[]} nodes
 */

export class TreeNode {
  /** @type {TreeNode | null} The next position of the same line. */
  next = null;
  /** @type {Branch[]} The other lines from this position. */
  branches = [];
  /** @type {Branch | null} It is `null` on the main line. */
  branch = null;
  /** The men on the board. */
  cells = "";

  /**
   * @param {TreeNode | null} parent
   * @param {Move | null} move
   * @param {Position} position
   * @param {number} ply Twice the number of the next move, and one more if it is Black's.
   */
  constructor(parent, move, position, ply) {
    this.parent = parent;
    this.move = move;
    this.position = position;
    this.ply = ply;
    this.cells = position.board
      ? cellsOf(position.board)
      : shifted(parent?.cells ?? "", move?.uci ?? "");
  }

  /** @returns {Color} */
  get turn() {
    return this.ply % 2 === 0 ? "white" : "black";
  }

  /** @returns {TreeNode[]} The first position of each line from here. */
  get children() {
    const firsts = this.branches.flatMap((branch) => branch.nodes.slice(0, 1));
    return this.next ? [this.next, ...firsts] : firsts;
  }

  /** @returns {TreeNode[]} This position and the later ones of its line. */
  onwards() {
    const nodes = [];
    for (let /** @type {TreeNode | null} */ node = this; node; node = node.next) nodes.push(node);
    return nodes;
  }

  /** @returns {TreeNode[]} From the first position of the game to this one. */
  path() {
    const nodes = [];
    for (let /** @type {TreeNode | null} */ node = this; node; node = node.parent) nodes.push(node);
    return nodes.reverse();
  }

  /** @returns {string[]} The moves that lead here, in UCI notation. */
  moves() {
    return this.path().flatMap((node) => node.move?.uci ?? []);
  }

  /** @returns {TreeNode} The move of the main line that this position is, or is about. */
  inGame() {
    return this.branch ? this.branch.owner.inGame() : this;
  }

  /** @type {(uci: string) => TreeNode | undefined} */
  child(uci) {
    return this.children.find(({ move }) => move?.uci === uci || move?.otherUci === uci);
  }

  /** @type {(kind: Branch["kind"]) => Branch[]} The lines that are about this move. */
  ownBranches(kind) {
    const start = kind === "reply" ? this : this.parent;
    return start?.branches.filter((branch) => branch.kind === kind && branch.owner === this) ?? [];
  }
}

/**
 * @param {Tree} tree
 * @returns {TreeNode} The first position.
 */
export function buildTree({ start, firstPly, mainLine }) {
  const root = new TreeNode(null, null, start, firstPly);
  root.next = buildLine(root, mainLine, null)[0] ?? null;
  for (const node of root.onwards()) {
    const { parent, move, position } = node;
    for (const line of position.lines?.slice(0, 1) ?? []) addBranch(node, "reply", line, node);
    for (const line of parent?.position.lines ?? []) {
      if (parent && line.moves[0]?.uci !== move?.uci) addBranch(parent, "better", line, node);
    }
  }
  return root;
}

/**
 * Adds a line that begins at `start`.
 * @param {TreeNode} start
 * @param {Branch["kind"]} kind
 * @param {Line} line
 * @param {TreeNode} owner
 * @returns {Branch}
 */
export function addBranch(start, kind, line, owner) {
  /** @type {Branch} */
  const branch = { kind, line, owner, nodes: [] };
  start.branches.push(branch);
  branch.nodes = buildLine(start, line, branch);
  return branch;
}

/** @type {(start: TreeNode, line: Line, branch: Branch | null) => TreeNode[]} */
function buildLine(start, line, branch) {
  const nodes = [];
  let parent = start;
  for (const move of line.moves) {
    const node = new TreeNode(parent, move, move, parent.ply + 1);
    node.branch = branch;
    if (parent !== start) parent.next = node;
    for (const variation of move.variations ?? []) addBranch(parent, "variation", variation, node);
    nodes.push(node);
    parent = node;
  }
  return nodes;
}

/**
 * The parts of an address: so many plies of the main line, and then for each branch its number and
 * so many of its plies, as in `36`, `1-3`.
 * @param {TreeNode} node
 * @returns {string[]}
 */
export function placeOf(node) {
  const start = node.branch?.nodes[0]?.parent;
  if (!node.branch || !start) return [String(node.path().length - 1)];
  return [...placeOf(start), `${start.branches.indexOf(node.branch) + 1}-${node.ply - start.ply}`];
}

/**
 * The position at a place, or the last one on the way there that exists.
 * @param {TreeNode} root
 * @param {string[]} place
 * @returns {TreeNode}
 */
export function nodeAt(root, [plies, ...turns]) {
  /** @type {(nodes: TreeNode[], index: number) => TreeNode | undefined} */
  const nearest = (nodes, index) => nodes[Math.min(index, nodes.length - 1)];
  let node = nearest(root.onwards(), Number(plies)) ?? root;
  for (const turn of turns) {
    const [number = 0, count = 0] = turn.split("-").map(Number);
    const next = nearest(node.branches[number - 1]?.nodes ?? [], count - 1);
    if (!next) break;
    node = next;
  }
  return node;
}

/**
 * The position after these moves, or after as many as the tree has.
 * @param {TreeNode} root
 * @param {string[]} moves
 * @returns {TreeNode}
 */
export function nodeAfter(root, moves) {
  let node = root;
  for (const uci of moves) {
    const child = node.child(uci);
    if (!child) break;
    node = child;
  }
  return node;
}

/**
 * The next of the wanted moves of the main line, or after the last one the first.
 * @param {TreeNode} from
 * @param {(node: TreeNode) => boolean} isWanted
 * @param {"forward" | "back"} direction
 * @returns {TreeNode | undefined}
 */
export function nextWhere(from, isWanted, direction = "forward") {
  const { ply } = from.inGame();
  const wanted = from.path()[0]?.onwards().filter(isWanted) ?? [];
  if (direction === "back") return wanted.findLast((node) => node.ply < ply) ?? wanted.at(-1);
  return wanted.find((node) => node.ply > ply) ?? wanted[0];
}

/**
 * A move with its number, if it needs one, such as `12… d5?!`.
 * @param {Move} move
 * @param {number} ply That of the position before it.
 * @param {boolean} isFirst Whether it begins a line.
 * @returns {string}
 */
export function moveText({ san, glyph = "" }, ply, isFirst) {
  if (ply % 2 === 0) return `${ply / 2}.\u00a0${san}${glyph}`;
  return isFirst ? `${(ply - 1) / 2}…\u00a0${san}${glyph}` : san + glyph;
}

/** The ways to make a move on a board. @type {(move: Move | null) => string[]} */
export const spellingsOf = (move) => [move?.uci ?? [], move?.otherUci ?? []].flat();
