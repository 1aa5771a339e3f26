-- A level of 0 means that the side's player moves.
ALTER TABLE gm_games ADD COLUMN level_white INTEGER NOT NULL DEFAULT 0;
ALTER TABLE gm_games ADD COLUMN level_black INTEGER NOT NULL DEFAULT 0;

CREATE TABLE gm_imports (game_id INTEGER PRIMARY KEY, pgn TEXT NOT NULL) STRICT;

CREATE TABLE gm_jobs (
    game_id INTEGER NOT NULL,
    kind TEXT NOT NULL,
    priority INTEGER NOT NULL,
    queued_at INTEGER NOT NULL,
    plies INTEGER NOT NULL,
    nodes INTEGER NOT NULL,
    lines INTEGER NOT NULL,
    level INTEGER NOT NULL,
    tries INTEGER NOT NULL,
    state TEXT NOT NULL,
    lease_id TEXT NOT NULL,
    lease_key TEXT NOT NULL,
    lease_address TEXT NOT NULL,
    lease_end INTEGER NOT NULL,
    cause TEXT NOT NULL,
    PRIMARY KEY (game_id, kind)
) STRICT, WITHOUT ROWID;
CREATE INDEX gm_jobs_waiting ON gm_jobs (priority, queued_at, game_id, plies) WHERE state = 'waiting';
CREATE INDEX gm_jobs_leased ON gm_jobs (lease_id) WHERE state = 'leased';
CREATE INDEX gm_jobs_failed ON gm_jobs (queued_at, game_id) WHERE state = 'failed';

CREATE TABLE gm_analyses (
    game_id INTEGER PRIMARY KEY,
    plies INTEGER NOT NULL,
    nodes INTEGER NOT NULL,
    lines INTEGER NOT NULL,
    evaluations TEXT NOT NULL
) STRICT;

-- A revoked key keeps its row, so that revoking the last one does not open the queue.
CREATE TABLE gm_keys (
    digest TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    added_at INTEGER NOT NULL,
    revoked_at INTEGER NOT NULL
) STRICT;
CREATE UNIQUE INDEX gm_keys_valid ON gm_keys (name) WHERE revoked_at = 0;

CREATE TABLE gm_workers (
    key_name TEXT NOT NULL,
    address TEXT NOT NULL,
    done INTEGER NOT NULL,
    failed INTEGER NOT NULL,
    speed INTEGER NOT NULL,
    last_seen INTEGER NOT NULL,
    PRIMARY KEY (key_name, address)
) STRICT, WITHOUT ROWID;
