-- It decides the order of the analyses that were queued with the newest game first.
ALTER TABLE gm_jobs ADD COLUMN age INTEGER NOT NULL DEFAULT 0;

-- What a review needs of a game, for white, black or both. It is made again when its stamp is no longer the game's.
CREATE TABLE gm_outlines (
    game_id INTEGER NOT NULL,
    side TEXT NOT NULL,
    stamp TEXT NOT NULL,
    digest TEXT NOT NULL,
    entry TEXT NOT NULL,
    PRIMARY KEY (game_id, side)
) STRICT;

-- name is an id of gm_names, or 0 for the coach.
CREATE TABLE gm_links (digest TEXT PRIMARY KEY, role TEXT NOT NULL, name INTEGER NOT NULL) STRICT;

-- day and due count from 1970.
CREATE TABLE gm_cards (
    name INTEGER NOT NULL,
    exercise TEXT NOT NULL,
    step INTEGER NOT NULL,
    day INTEGER NOT NULL,
    due INTEGER NOT NULL,
    PRIMARY KEY (name, exercise)
) STRICT, WITHOUT ROWID;

-- The app's settings, accounts and visits, each as JSON.
CREATE TABLE gm_notes (kind TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, name)) STRICT, WITHOUT ROWID;
