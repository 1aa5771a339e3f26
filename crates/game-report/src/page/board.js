// The board of the report, of its exercises and of the provider's page. It knows no rules of chess.

/** @typedef {{move: string, kind: "best" | "other" | "wrong"}} Arrow A move without a target is a ring. */
/**
 * @typedef {object} BoardView Moves are in UCI notation.
 * @property {string} fen Only its first field is read.
 * @property {boolean} [isFlipped]
 * @property {string} [lastMove]
 * @property {Arrow[]} [arrows]
 * @property {string[]} [legal] The moves that the user may make.
 */

const FILES = "abcdefgh";
const SQUARES = Array.from({ length: 64 }, (_, index) => FILES[index % 8] + (8 - (index >> 3)));
const PIECE_FOOT = "M24 88v-5q0-7 8-7h36q8 0 8 7v5z";

/** @type {(x: number, y: number, radius: number) => string} */
const circlePath = (x, y, radius) =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0z`;

/** @type {Record<string, {name: string, shapes: string[], detail?: string}>} */
const PIECES = {
  p: { name: "pawn", shapes: ["M35 77q9-12 9-25h-8q0-7 7-9a13 13 0 1 1 14 0q7 2 7 9h-8q0 13 9 25z"] },
  r: { name: "rook", shapes: ["M33 77l4-36-8-7V16h10v8h6v-8h10v8h6v-8h10v18l-8 7 4 36z"] },
  n: {
    name: "knight",
    shapes: ["M32 77q0-14 15-24 4-4 3-9-6 6-14 7l-7 6q-9 0-11-8l14-19q2-6 8-8l1-11 9 9q27 4 21 57z"],
    detail: circlePath(39, 33, 1.5),
  },
  b: {
    name: "bishop",
    shapes: [circlePath(50, 15, 5), "M36 77l5-14q-10-5-9-16t18-27q17 16 18 27t-9 16l5 14z"],
    detail: "M56 35l-7 14M42 63h16",
  },
  q: {
    name: "queen",
    shapes: [
      "M31 77L16 31l18 20-1-31 12 28 5-33 5 33 12-28-1 31 18-20-15 46z",
      ...[[16, 29], [33, 19], [50, 14], [67, 19], [84, 29]].map(([x, y]) => circlePath(x, y, 4)),
    ],
  },
  k: {
    name: "king",
    shapes: ["M46 42V26h-8v-8h8v-9h8v9h8v8h-8v16z", "M32 77Q14 56 21 43q10-13 29 0 19-13 29 0 7 13-11 34z"],
    detail: "M50 46v22",
  },
};

/** @type {Record<string, number[]>} */
const CURSOR_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => SVGElement} */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * A letter or a dot for each of `SQUARES`. Crazyhouse adds pockets, and marks promoted pieces.
 * @type {(fen: string) => string[]}
 */
const cellsOf = (fen) => [...fen.split(/[ []/)[0].replace(/[/~]/g, "").replace(/\d/g, (count) => ".".repeat(Number(count)))];

/** @type {(move?: string) => string[]} */
const squaresOf = (move = "") => move.match(/[a-h][1-8]/g) ?? [];

class Board {
  /** @type {BoardView} */
  view = { fen: "8/8/8/8/8/8/8/8" };
  selected = "";
  /** The square that the arrow keys have reached. */
  cursor = "e4";
  /** @type {?{x: number, y: number, wasSelected: boolean}} The pointer, while it holds the selected piece. */
  held = null;
  /** @type {Map<string, string>} While the user chooses a promotion, the move that each square stands for. */
  promotions = new Map();

  /**
   * @param {Element} element An empty `svg`.
   * @param {(move: string) => void} onMove
   */
  constructor(element, onMove = () => {}) {
    this.svg = /** @type {SVGSVGElement} */ (element);
    this.onMove = onMove;
    // A touch ends if the element under it is replaced, so the squares stay.
    this.tiles = SQUARES.map(() => shape("rect", { width: 100, height: 100 }));
    this.layer = shape("g", { class: "layer" });
    this.svg.append(...this.tiles, this.layer);
    this.svg.classList.add("board");
    this.svg.setAttribute("viewBox", "0 0 800 800");
    this.svg.onpointerdown = (event) => this.press(event);
    this.svg.onpointermove = (event) => this.drag(event);
    this.svg.onpointerup = this.svg.onpointercancel = (event) => this.release(event);
    this.svg.onkeydown = (event) => this.type(event);
  }

  /** @param {BoardView} view */
  show(view) {
    if (view.fen !== this.view.fen) [this.selected, this.held, this.promotions] = ["", null, new Map()];
    this.view = view;
    const isPlayable = Boolean(view.legal?.length);
    this.svg.classList.toggle("playable", isPlayable);
    this.svg.setAttribute("role", isPlayable ? "application" : "img");
    this.svg.setAttribute("aria-label", `Position ${view.fen}${isPlayable ? ". The arrow keys and Enter move a piece." : ""}`);
    if (isPlayable) this.svg.setAttribute("tabindex", "0");
    this.draw();
  }

  /** @type {(square: string) => {x: number, y: number}} */
  corner(square) {
    const index = this.view.isFlipped ? 63 - SQUARES.indexOf(square) : SQUARES.indexOf(square);
    return { x: 100 * (index % 8), y: 100 * (index >> 3) };
  }

  /** It is empty beyond the edge. @type {(point: {x: number, y: number}) => string} */
  squareAt({ x, y }) {
    if (Math.min(x, y) < 0 || Math.max(x, y) >= 800) return "";
    const index = Math.floor(x / 100) + 8 * Math.floor(y / 100);
    return SQUARES[this.view.isFlipped ? 63 - index : index];
  }

  /** @type {(event: PointerEvent) => {x: number, y: number}} */
  pointOf(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM()?.inverse());
    return { x, y };
  }

  /** @type {(start: string) => string[]} */
  movesFrom(start) {
    return start ? (this.view.legal ?? []).filter((move) => move.startsWith(start)) : [];
  }

  /** Selects the piece on a square, or moves the selected one there. @type {(square: string) => void} */
  choose(square) {
    const promotion = this.promotions.get(square);
    const moves = this.selected && square ? this.movesFrom(this.selected + square) : [];
    this.promotions = new Map();
    if (!promotion && moves.length > 1) {
      const letters = [..."qnrbk"].filter((letter) => moves.includes(this.selected + square + letter));
      const ranks = square[1] === "8" ? "87654" : "12345";
      this.promotions = new Map(letters.map((letter, index) => [square[0] + ranks[index], this.selected + square + letter]));
    }
    const move = promotion ?? (this.promotions.size === 0 ? moves[0] : undefined);
    this.selected = !move && moves.length === 0 && this.movesFrom(square).length > 0 ? square : "";
    this.draw();
    if (move) this.onMove(move);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0 || !this.view.legal?.length) return;
    // The arrow keys stay the page's, unless the user comes here with Tab.
    event.preventDefault();
    /** @type {?HTMLElement} */ (document.activeElement)?.blur();
    const point = this.pointOf(event);
    const wasSelected = this.selected === this.squareAt(point);
    this.choose(this.squareAt(point));
    if (!this.selected) return;
    this.held = { ...point, wasSelected };
    this.svg.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  drag(event) {
    if (!this.held) return;
    Object.assign(this.held, this.pointOf(event));
    this.draw();
  }

  /** @param {PointerEvent} event */
  release(event) {
    if (!this.held) return;
    const square = event.type === "pointerup" ? this.squareAt(this.pointOf(event)) : "";
    const isClickToSelect = square === this.selected && !this.held.wasSelected;
    this.held = null;
    if (square && this.movesFrom(this.selected + square).length > 0) return this.choose(square);
    if (!isClickToSelect) this.selected = "";
    this.draw();
  }

  /** @param {KeyboardEvent} event */
  type(event) {
    const step = CURSOR_STEPS[event.key];
    if (step) {
      const { x, y } = this.corner(this.cursor);
      this.cursor = this.squareAt({ x: x + 100 * step[0], y: y + 100 * step[1] }) || this.cursor;
      const letter = cellsOf(this.view.fen)[SQUARES.indexOf(this.cursor)];
      const piece = letter === "." ? "" : `, ${letter < "a" ? "white" : "black"} ${PIECES[letter.toLowerCase()].name}`;
      this.svg.setAttribute("aria-label", this.cursor + piece);
      this.draw();
    } else if (["Enter", " ", "Escape"].includes(event.key)) {
      this.choose(event.key === "Escape" ? "" : this.cursor);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  /** @type {(square: string, className: string) => SVGElement} */
  mark(square, className) {
    return shape("rect", { ...this.corner(square), width: 100, height: 100, class: className, "data-on": square });
  }

  /** @type {(letter: string, square: string, point?: {x: number, y: number}) => SVGElement} */
  piece(letter, square, { x, y } = this.corner(square)) {
    const { shapes, detail } = PIECES[letter.toLowerCase()];
    const side = letter < "a" ? "white" : "black";
    const made = shape("g", { class: `piece ${side}`, transform: `translate(${x} ${y})`, "data-piece": letter + square });
    made.append(...[...shapes, PIECE_FOOT].map((d) => shape("path", { d })), shape("path", { d: detail ?? "", class: "detail" }));
    return made;
  }

  /** @type {(arrow: Arrow) => SVGElement} */
  arrow({ move, kind }) {
    const [from, to] = squaresOf(move).map((square) => this.corner(square));
    const attributes = { class: `arrow ${kind}`, "data-move": move };
    if (!to) return shape("path", { ...attributes, d: circlePath(from.x + 50, from.y + 50, 47) + circlePath(from.x + 50, from.y + 50, 38) });
    const [length, angle] = [Math.hypot(to.x - from.x, to.y - from.y), Math.atan2(to.y - from.y, to.x - from.x)];
    const d = `M25 -8H${length - 40}V-24L${length} 0L${length - 40} 24V8H25z`;
    return shape("path", { ...attributes, d, transform: `translate(${from.x + 50} ${from.y + 50}) rotate(${(angle * 180) / Math.PI})` });
  }

  draw() {
    const { fen, lastMove, arrows = [] } = this.view;
    const [labels, pieces, onTop] = /** @type {SVGElement[][]} */ ([[], [], []]);
    cellsOf(fen).forEach((letter, index) => {
      const square = SQUARES[index];
      const { x, y } = this.corner(square);
      const tile = { x, y, class: (x + y) % 200 ? "dark" : "light", "data-square": square };
      for (const [name, value] of Object.entries(tile)) this.tiles[index].setAttribute(name, String(value));
      if (x === 0) labels.push(shape("text", { x: 4, y: y + 19 }, square[1]));
      if (y === 700) labels.push(shape("text", { x: x + 86, y: 794 }, square[0]));
      if (letter === ".") return;
      if (this.held && square === this.selected) onTop.push(this.piece(letter, square, { x: this.held.x - 50, y: this.held.y - 50 }));
      else pieces.push(this.piece(letter, square));
    });
    for (const square of new Set(this.movesFrom(this.selected).map((move) => move.slice(2, 4)))) {
      const { x, y } = this.corner(square);
      pieces.push(shape("circle", { cx: x + 50, cy: y + 50, r: 14, class: "target" }));
    }
    for (const [square, move] of this.promotions) {
      onTop.push(this.mark(square, "choice"), this.piece(move[3] === "8" ? move[4].toUpperCase() : move[4], square));
    }
    this.layer.replaceChildren(
      ...squaresOf(lastMove).map((square) => this.mark(square, "moved")),
      ...squaresOf(this.selected).map((square) => this.mark(square, "selected")),
      ...labels,
      ...pieces,
      ...arrows.map((arrow) => this.arrow(arrow)),
      ...onTop,
      this.mark(this.cursor, "cursor"),
    );
  }
}

