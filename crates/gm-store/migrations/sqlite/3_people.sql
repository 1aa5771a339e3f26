-- The games below this id have no row in gm_facts yet. The server adds them when it starts.
ALTER TABLE gm_store ADD COLUMN unindexed_below INTEGER NOT NULL DEFAULT 0;
UPDATE gm_store SET unindexed_below = next_id;

-- white and black are ids of gm_names, and day counts from 1970. Each is NULL if it is not known.
CREATE TABLE gm_facts (
    game_id INTEGER PRIMARY KEY,
    white INTEGER,
    black INTEGER,
    day INTEGER,
    moves_key INTEGER NOT NULL,
    occasion_key INTEGER NOT NULL,
    text_key INTEGER NOT NULL,
    file_id INTEGER NOT NULL,
    facts TEXT NOT NULL
) STRICT;
CREATE INDEX gm_facts_white ON gm_facts (white, game_id) WHERE white IS NOT NULL;
CREATE INDEX gm_facts_black ON gm_facts (black, game_id) WHERE black IS NOT NULL;
CREATE INDEX gm_facts_moves ON gm_facts (moves_key, game_id);
CREATE INDEX gm_facts_occasion ON gm_facts (occasion_key, text_key);

-- person is the id of the name by which its owner is called. A name that was not given by hand goes with its last game.
CREATE TABLE gm_names (
    id INTEGER PRIMARY KEY,
    person INTEGER NOT NULL,
    spelling TEXT NOT NULL,
    accounts TEXT NOT NULL,
    is_given INTEGER NOT NULL
) STRICT;
CREATE INDEX gm_names_aliases ON gm_names (person) WHERE person <> id;

-- stage and attempts are JSON, or empty.
ALTER TABLE gm_jobs ADD COLUMN turn INTEGER NOT NULL DEFAULT 0;
ALTER TABLE gm_jobs ADD COLUMN due_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE gm_jobs ADD COLUMN stage TEXT NOT NULL DEFAULT '';
ALTER TABLE gm_jobs ADD COLUMN attempts TEXT NOT NULL DEFAULT '';
UPDATE gm_jobs SET due_at = lease_end WHERE state = 'leased';
DROP INDEX gm_jobs_waiting;
CREATE INDEX gm_jobs_waiting ON gm_jobs (priority, turn, queued_at, game_id, plies) WHERE state = 'waiting';
DROP INDEX gm_jobs_leased;
CREATE INDEX gm_jobs_leased ON gm_jobs (due_at) WHERE state = 'leased';
CREATE INDEX gm_jobs_known ON gm_jobs (lease_id) WHERE lease_id <> '';

-- further has a line of JSON for each further search.
ALTER TABLE gm_analyses ADD COLUMN stage TEXT NOT NULL DEFAULT 'main';
ALTER TABLE gm_analyses ADD COLUMN further TEXT NOT NULL DEFAULT '';

-- A worker has a row only from a setback until its next result.
CREATE TABLE gm_standings (worker TEXT PRIMARY KEY, changed_at INTEGER NOT NULL, only_game INTEGER, standing TEXT NOT NULL) STRICT;
