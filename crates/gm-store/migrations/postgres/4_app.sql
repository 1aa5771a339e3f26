-- It decides the order of the analyses that were queued with the newest game first.
ALTER TABLE gm_jobs ADD COLUMN age BIGINT NOT NULL DEFAULT 0;

-- What a review needs of a game, for white, black or both. It is made again when its stamp is no longer the game's.
CREATE TABLE gm_outlines (
    game_id BIGINT NOT NULL,
    side TEXT NOT NULL,
    stamp TEXT NOT NULL,
    digest TEXT NOT NULL,
    entry TEXT NOT NULL,
    PRIMARY KEY (game_id, side)
);

-- name is an id of gm_names, or 0 for the coach.
CREATE TABLE gm_links (digest TEXT PRIMARY KEY, role TEXT NOT NULL, name BIGINT NOT NULL);

-- day and due count from 1970.
CREATE TABLE gm_cards (
    name BIGINT NOT NULL,
    exercise TEXT NOT NULL,
    step BIGINT NOT NULL,
    day BIGINT NOT NULL,
    due BIGINT NOT NULL,
    PRIMARY KEY (name, exercise)
);

-- The app's settings, accounts and visits, each as JSON.
CREATE TABLE gm_notes (kind TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, name));
