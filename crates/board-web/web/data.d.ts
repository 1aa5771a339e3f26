// The data that a host gives to the page. `test/sample.js` is written by the Rust types and checked
// against these, so the two cannot drift apart.

export type Color = "white" | "black";
export type Sides<T> = Record<Color, T>;

export interface Value {
  /** Such as `+0.31`, `#-2` or `1–0`. */
  text: string;
  /** White's chance to win, from 0 to 100. */
  win: number;
  /** What `text` means, where that is not plain. */
  words?: string;
}

/** What is known of a position. */
export interface Position {
  /** The first field of a FEN. It is missing after a move that only takes a man to another square. */
  board?: string;
  /** In crazyhouse, a letter of a FEN for each man in hand. */
  pockets?: string;
  /** In three-check, the checks that each side has given. */
  checks?: Sides<number>;
  /** The square of a king in check. */
  check?: string;
  value?: Value;
  /** The engine's lines from here, the best first. */
  lines?: Line[];
  /** How the game has ended here, as a sentence. */
  ending?: string;
}

export type Fault = "inaccuracy" | "mistake" | "blunder";

export interface Mark {
  kind: Fault | "book" | "only_move" | "sacrifice";
  /** What follows the move in a sentence, such as `is a blunder`. */
  words: string;
  isFault: boolean;
  /** Whether a count of errors includes it. */
  isError: boolean;
}

/** Why a move is bad. */
export interface Reason {
  sentence: string;
  /** Whether it is about the best line after the move, or the one in its place. */
  line: "reply" | "better";
  /** The squares of the men concerned: after the move, and then after each move of the line up to its gain. */
  men: string[][];
}

/** A move, and the position after it. */
export interface Move extends Position {
  san: string;
  uci: string;
  /** For castling, the other way to make it on a board. */
  otherUci?: string;
  glyph?: string;
  mark?: Mark;
  why?: Reason;
  /** In seconds, as is the next. */
  spent?: number;
  clock?: number;
  comment?: string;
  /** The game's own lines in place of this move. */
  variations?: Line[];
}

export interface Line {
  moves: Move[];
  value?: Value;
  /** The comment before the first move. */
  comment?: string;
}

export interface Tree {
  start: Position;
  /** Twice the first move's number, and one more if Black begins. */
  firstPly: number;
  mainLine: Line;
  startClocks: Sides<number | null>;
}

export interface Player {
  name: string;
  rating: string | null;
}

export type Phase = "opening" | "middlegame" | "endgame";

export interface Figures {
  accuracy: number;
  acpl: number;
  faults: Record<Fault, number>;
  errors: number;
  /** The ply of the first error, from 1. */
  firstError: number | null;
  phases: Record<Phase, number | null>;
}

export interface ExerciseEntry {
  /** The ply of the mistake, from 1. */
  ply: number;
  side: Color;
  loss: number;
  /** The same for the same move in the same position, in every report. */
  key: string;
  /** The key under which release 0.2 has kept the progress. */
  movesKey: string;
}

/** What a list of games shows of one. */
export interface Game {
  /** The same in every report that has these moves. */
  key: string;
  players: Sides<Player>;
  event: string | null;
  site: string | null;
  link: string | null;
  date: string | null;
  /** `null` for standard chess. */
  variant: string | null;
  result: "1-0" | "0-1" | "1/2-1/2" | "*";
  ending: string | null;
  opening: { eco: string; name: string; family: string } | null;
  figures: Sides<Figures | null>;
  isAnalysed: boolean;
  /** Whether its deep analysis is still to come. */
  isQuick: boolean;
  caveats: string[];
  exercises: ExerciseEntry[];
  /** Each is an exercise only if the review lists it as repeated. */
  smallExercises: ExerciseEntry[];
}

/** A game in a report's file. */
export interface StoredGame extends Game {
  version: number;
  /** `GameDetails` as JSON, packed with zlib, in Base64. */
  details: string;
}

export interface GameDetails {
  tree: Tree;
  /** Each phase with the ply at which it begins. */
  phases: { phase: Phase; from: number }[];
  exercises: Exercise[];
}

export interface Exercise {
  ply: number;
  best: Line;
  /** Every legal move. */
  answers: Answer[];
  /** The same after each reply of the best line, as far as the solver plays it. */
  later: Answer[][];
  why: Reason | null;
}

export interface Answer {
  move: Move;
  verdict: "right" | "wrong" | "tooClose" | "notSearched";
  /** The solver's chance to win after it. */
  chance?: number;
  /** The opponent's best reply to a wrong move. */
  reply?: Move;
  ends?: "draw" | "loss";
}

/** Moves that a user has made on the board. Both lists are in UCI notation. */
export interface AddedLine {
  /** The moves from the first position to the place where the line begins. */
  after: string[];
  moves: string[];
}

/** All that a user has typed and played. */
export interface Work {
  variant: string;
  text: string;
  added: AddedLine[];
}

/** The answer to `Work`. */
export interface Study {
  tree: Tree;
  /** The variant and the first position, as a `Place` has them. */
  variant: string;
  fen: string;
  /** The variant's name in UCI, if the text has tags. Then they decide it. */
  variantOfText: string | null;
  /** `null` unless the text names a player. */
  players: Sides<Player> | null;
  /** The variant's name and the opening's, as far as there are any. */
  title: string;
  pgn: string;
  problem: string | null;
}

/** A position, by the moves that lead to it. */
export interface Place {
  variant: string;
  fen: string;
  moves: string[];
}

/** The answer to a `Place`. */
export interface Options {
  fen: string;
  legal: Move[];
  /** What makes an engine analyse it. There is nothing if no move is left. */
  commands: string[];
}

/** One of an engine's lines, read from its output. */
export interface EngineLine {
  /** From 0. */
  rank: number;
  depth: number;
  line: Line;
}
