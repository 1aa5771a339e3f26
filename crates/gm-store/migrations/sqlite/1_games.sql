CREATE TABLE gm_games (
    id INTEGER PRIMARY KEY,
    white INTEGER NOT NULL,
    black INTEGER NOT NULL,
    plies INTEGER NOT NULL,
    termination TEXT NOT NULL,
    start_fen TEXT NOT NULL,
    anchor_fen TEXT NOT NULL,
    anchor_ply INTEGER NOT NULL,
    movetext TEXT NOT NULL
) STRICT;
CREATE INDEX gm_games_white ON gm_games (white);
CREATE INDEX gm_games_black ON gm_games (black);

CREATE TABLE gm_store (next_id INTEGER NOT NULL, log_digest TEXT NOT NULL, probes INTEGER NOT NULL) STRICT;
INSERT INTO gm_store VALUES (0, '', 0);
