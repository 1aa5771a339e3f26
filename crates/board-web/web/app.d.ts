// What the app's server says, and what it takes.

import type { Game, StoredGame } from "./data.d.ts";
import type { GameResult, Narrowed, Review } from "./review.d.ts";

export interface State {
  /** The page loads itself again when this changes, or the next. */
  release: string;
  subject: string;
  role: "owner" | "coach" | "pupil";
  /** The first page, from this one. */
  root: string;
  /** `null` for the games of everybody, and until the player has one. */
  name: string | null;
  /** It differs whenever the `Snapshot` would. */
  revision: string;
  /** That of the game that the request has named. */
  gameStamp: string | null;
  progress: { games: number; first_look: number; deep: number };
  /** The games whose analysis has failed. */
  stuck: number;
  stage: "quick" | "deep" | null;
  /** For that stage. */
  secondsLeft: number | null;
  hasEngine: boolean;
  /** `null` for a pupil. */
  management: Management | null;
}

export interface Management {
  aliases: string[];
  /** The page's own, and any that is being fetched or has a problem. */
  accounts: Account[];
  engine: EngineStatus;
  /** A problem of a start, until it is dismissed. */
  message: string | null;
  isPaused: boolean;
  nodes: number;
  depths: { nodes: number; label: string }[];
  cores: number;
  maxCores: number;
}

export interface Account {
  source: string;
  isOwn: boolean;
  isFetching: boolean;
  /** The site does not know the name, and it has never given a game. */
  isUnknown: boolean;
  /** The new games of the running fetch, or of the last. */
  added: number;
  problem: string | null;
}

export type EngineStatus =
  | { kind: "starting" }
  | { kind: "missing"; problem: string | null; offer: string | null }
  | { kind: "downloading"; received: number; total: number | null }
  | { kind: "ready"; name: string; problem: string | null };

export interface Snapshot {
  revision: string;
  games: (Game & { id: number })[];
  review: Review | null;
  narrowed: Narrowed | null;
}

export interface OpenedGame extends StoredGame {
  /** It differs whenever the game would. */
  stamp: string;
  /** The first position and the variant, as a `Place` has them. */
  fen: string;
  rules: string;
}

export interface Visit {
  day: number;
  /** The highest id that the page had. */
  lastGame: number;
}

export interface Upload {
  added: number;
  replaced: number;
  unchanged: number;
  /** The first of all `faultCount`. */
  faults: string[];
  faultCount: number;
  /** The games that this page will not show, since its player is not in them. */
  withoutPlayer: number;
  /** The other names in the games, the most frequent first. */
  names: string[];
}

/** One about a person is about the page's. */
export type Command =
  | { kind: "addAccount"; site: string; text: string; max: number }
  | { kind: "removeAccount" | "fetch"; source: string }
  | { kind: "join" | "rename" | "split" | "choose"; name: string }
  | { kind: "deleteGame"; id: number }
  | { kind: "setDepth"; nodes: number }
  | { kind: "setCores"; cores: number }
  | { kind: "pause"; isPaused: boolean }
  | {
      kind: "deletePerson" | "dismiss" | "retry" | "newLink" | "revokeLink" | "getEngine" | "quit";
    };

/** The answer to `newLink`. */
export interface Link {
  secret: string;
  /** The address by which people reach the server, if it knows one. */
  base: string | null;
}

export interface ListedPerson {
  id: string;
  name: string;
  aliases: string[];
  games: number;
  hasLink: boolean;
  /** Names that may be slips for this one. */
  similar: string[];
}

export interface Overview {
  /** The latest first. */
  latest: {
    number: number;
    opponent: string | null;
    date: string | null;
    result: GameResult | null;
  }[];
  /** In those games. */
  recentScore: number | null;
  score: number | null;
  accuracy: number | null;
  weakness: { name: string; label: string; count: number } | null;
  /** Whether some games still wait for their deep analysis. */
  isProvisional: boolean;
  tried: number;
  solved: number;
  lastTrainingDay: number | null;
}

export interface JobCounts {
  waiting: number;
  running: number;
  failed: number;
}

/** The gm protocol's answer to `queue`. */
export interface Queue {
  single: JobCounts;
  bulk: JobCounts;
  failures: { game_id: number; cause: string }[];
  workers: {
    key: string;
    address: string;
    running: number;
    done: number;
    failed: number;
    last_seen: number;
  }[];
  failing_workers: { worker: string; cause: string; paused: number }[];
}
