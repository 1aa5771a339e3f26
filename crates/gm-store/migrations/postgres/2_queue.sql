-- A level of 0 means that the side's player moves.
ALTER TABLE gm_games ADD COLUMN level_white BIGINT NOT NULL DEFAULT 0;
ALTER TABLE gm_games ADD COLUMN level_black BIGINT NOT NULL DEFAULT 0;

-- Compressing a game of the usual size would take longer than all the rest of storing it.
CREATE TABLE gm_imports (game_id BIGINT PRIMARY KEY, pgn TEXT NOT NULL) WITH (toast_tuple_target = 8160);

-- Each job leaves dead rows at the head of the queue, so the vacuum must not wait for a share of the table.
CREATE TABLE gm_jobs (
    game_id BIGINT NOT NULL,
    kind TEXT NOT NULL,
    priority BIGINT NOT NULL,
    queued_at BIGINT NOT NULL,
    plies BIGINT NOT NULL,
    nodes BIGINT NOT NULL,
    lines BIGINT NOT NULL,
    level BIGINT NOT NULL,
    tries BIGINT NOT NULL,
    state TEXT NOT NULL,
    lease_id TEXT NOT NULL,
    lease_key TEXT NOT NULL,
    lease_address TEXT NOT NULL,
    lease_end BIGINT NOT NULL,
    cause TEXT NOT NULL,
    PRIMARY KEY (game_id, kind)
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000, vacuum_index_cleanup = on);
CREATE INDEX gm_jobs_waiting ON gm_jobs (priority, queued_at, game_id, plies) WHERE state = 'waiting';
CREATE INDEX gm_jobs_leased ON gm_jobs (lease_id) WHERE state = 'leased';
CREATE INDEX gm_jobs_failed ON gm_jobs (queued_at, game_id) WHERE state = 'failed';

CREATE TABLE gm_analyses (
    game_id BIGINT PRIMARY KEY,
    plies BIGINT NOT NULL,
    nodes BIGINT NOT NULL,
    lines BIGINT NOT NULL,
    evaluations TEXT NOT NULL
);

-- A revoked key keeps its row, so that revoking the last one does not open the queue.
CREATE TABLE gm_keys (
    digest TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    added_at BIGINT NOT NULL,
    revoked_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX gm_keys_valid ON gm_keys (name) WHERE revoked_at = 0;

CREATE TABLE gm_workers (
    key_name TEXT NOT NULL,
    address TEXT NOT NULL,
    done BIGINT NOT NULL,
    failed BIGINT NOT NULL,
    speed BIGINT NOT NULL,
    last_seen BIGINT NOT NULL,
    PRIMARY KEY (key_name, address)
) WITH (fillfactor = 50);
