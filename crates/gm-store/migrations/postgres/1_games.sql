CREATE TABLE gm_games (
    id BIGINT PRIMARY KEY,
    white BIGINT NOT NULL,
    black BIGINT NOT NULL,
    plies BIGINT NOT NULL,
    termination TEXT NOT NULL,
    start_fen TEXT NOT NULL,
    anchor_fen TEXT NOT NULL,
    anchor_ply BIGINT NOT NULL,
    movetext TEXT NOT NULL
) WITH (fillfactor = 80);
CREATE INDEX gm_games_white ON gm_games (white, id);
CREATE INDEX gm_games_black ON gm_games (black, id);

CREATE TABLE gm_store (next_id BIGINT NOT NULL, log_digest TEXT NOT NULL, probes BIGINT NOT NULL);
INSERT INTO gm_store VALUES (0, '', 0);
