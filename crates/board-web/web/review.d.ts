// A player's review, as a host gives it to the page. `test/sample.js` is checked against it.

import type { Color } from "./data.d.ts";

export type GameResult = "win" | "draw" | "loss";

/** The optional fields are missing in a summary from release 0.2. */
export interface Group {
  label: string;
  /** For an opening, the label without the colour. */
  opening?: string | null;
  color?: Color | null;
  first_date?: string | null;
  last_date?: string | null;
  wins: number;
  draws: number;
  losses: number;
  score: number | null;
  accuracy: number | null;
  moves: number;
  errors: number;
  error_percent?: number | null;
  games: number[];
  games_with_errors?: number[];
  opponents?: {
    accuracy: number | null;
    moves: number;
    errors: number;
    error_percent: number | null;
  };
}

export interface Statement {
  text: string;
  games: number[];
}

export interface Chances {
  games: number[];
  turned: number[];
}

export interface PlayedGame {
  number: number;
  color: Color;
  opponent: string | null;
  date: string | null;
  link: string | null;
  result: GameResult | null;
  speed?: string | null;
  rating?: number | null;
  opponent_rating?: number | null;
}

/** A move in one of the games. */
export interface Spot {
  game: number;
  ply: number;
  move: string;
  loss: number;
}

export interface Totals {
  count: number;
  points: number;
  mean_loss: number | null;
}

/** The player's mistakes of one kind. */
export interface ThemeCount extends Totals {
  name: string;
  theme: string | null;
  label: string;
  advice: string;
  opponents: Totals | null;
  positions: Spot[];
}

export interface RatingLine {
  label: string;
  points: { game: number; date: string; rating: number }[];
}

export interface Repeated {
  fen: string;
  uci: string;
  color: Color;
  line: string;
  path: string[];
  best: string;
  why: string | null;
  games: number[];
  points: number;
  positions: Spot[];
  exercise: Spot | null;
}

export interface OpeningMove {
  san: string;
  uci: string;
  /** The index of the position after it. */
  to: number;
  games: number[];
  wins: number;
  draws: number;
  losses: number;
  score: number | null;
  value: string | null;
  glyph: string | null;
}

export interface OpeningTree {
  color: Color;
  /** The first is the start. */
  positions: { fen: string; moves: OpeningMove[] }[];
}

/** What `--summary` writes. */
export interface Review {
  player: string;
  variants?: string[];
  left_out?: { other_variants: number[]; duplicates: number[] };
  /** The games whose deep analysis is still to come. */
  waiting?: number[];
  min_games: number;
  total: Group;
  work_on: string[];
  by_theme: ThemeCount[];
  findings: (Statement & { is_strength: boolean; positions?: Spot[] })[];
  facts: Statement[];
  over_time: Group[];
  by_color: Group[];
  by_phase: Group[];
  by_opening: Group[];
  by_clock: Group[];
  winning: Chances;
  losing: Chances;
  ratings: RatingLine[];
  repeated: Repeated[];
  opening_trees: OpeningTree[];
  /** It is empty in a narrowed review. */
  games: PlayedGame[];
}

export type Filter = "speed" | "color" | "period";

/** The options of each filter, and the review for each choice of them. */
export interface Narrowed extends Record<Filter, { name: string; label: string }[]> {
  /** By `SPEED/COLOR/PERIOD`, an index in `reviews`, or `null` for no game. Any other choice keeps all. */
  choices: Record<string, number | null>;
  /** Each is packed as a game's details are. */
  reviews: string[];
}

/** A review in a report's file. */
export interface StoredReview extends Review {
  narrowed: Narrowed;
}
