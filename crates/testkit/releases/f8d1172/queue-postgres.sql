--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: gm_analyses; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_analyses (
    game_id bigint NOT NULL,
    plies bigint NOT NULL,
    nodes bigint NOT NULL,
    lines bigint NOT NULL,
    evaluations text NOT NULL
);


--
-- Name: gm_games; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_games (
    id bigint NOT NULL,
    white bigint NOT NULL,
    black bigint NOT NULL,
    plies bigint NOT NULL,
    termination text NOT NULL,
    start_fen text NOT NULL,
    anchor_fen text NOT NULL,
    anchor_ply bigint NOT NULL,
    movetext text NOT NULL,
    level_white bigint DEFAULT 0 NOT NULL,
    level_black bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='80');


--
-- Name: gm_imports; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_imports (
    game_id bigint NOT NULL,
    pgn text NOT NULL
)
WITH (toast_tuple_target='8160');


--
-- Name: gm_jobs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_jobs (
    game_id bigint NOT NULL,
    kind text NOT NULL,
    priority bigint NOT NULL,
    queued_at bigint NOT NULL,
    plies bigint NOT NULL,
    nodes bigint NOT NULL,
    lines bigint NOT NULL,
    level bigint NOT NULL,
    tries bigint NOT NULL,
    state text NOT NULL,
    lease_id text NOT NULL,
    lease_key text NOT NULL,
    lease_address text NOT NULL,
    lease_end bigint NOT NULL,
    cause text NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000', vacuum_index_cleanup='on');


--
-- Name: gm_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_keys (
    digest text NOT NULL,
    name text NOT NULL,
    added_at bigint NOT NULL,
    revoked_at bigint NOT NULL
);


--
-- Name: gm_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: gm_store; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_store (
    next_id bigint NOT NULL,
    log_digest text NOT NULL,
    probes bigint NOT NULL
);


--
-- Name: gm_workers; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gm_workers (
    key_name text NOT NULL,
    address text NOT NULL,
    done bigint NOT NULL,
    failed bigint NOT NULL,
    speed bigint NOT NULL,
    last_seen bigint NOT NULL
)
WITH (fillfactor='50');


--
-- Data for Name: gm_analyses; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_analyses (game_id, plies, nodes, lines, evaluations) FROM stdin;
0	7	3000	2	cp 43 e2e4 e7e5 b1c3 f8b4 g1f3 b8c6;cp 23 d2d4 g8f6 a2a3 d7d5 g1f3 e7e6 c2c4\ncp -14 c7c5 f1c4 g8f6 b1c3;cp -39 e7e5 g1f3 g8f6 d2d3 d7d5\ncp 39 g1f3 g8f6 d2d3 d7d5 e4d5 d8d5\ncp 37 d8e7 d2d3 g8f6;cp 35 d7d6 f1c4 g7g6\ncp -32 f1c4 g7g6 h5d1 g8f6 d2d3 d7d5 e4d5 f6d5 g1f3;cp -66 h5d1 d7d5 e4d5 d8d5 b1c3\ncp 34 g7g6 h5d1 f8g7 d2d3;cp 4 d8e7 c2c3 g8f6 h5e2\nmate 1 h5f7;cp -128 h5e2 c6d4 e2d3 c7c6 g1f3 d7d5\n\n
1	3	3000	2	cp 31 c2c4 c7c5 b1c3 g8f6 e2e3 e7e6;cp 31 e2e4 e7e6 g1f3 d7d5 f1b5 c8d7\ncp -18 d7d5 c2c4 e7e6 b1c3 g8f6 g1f3 a7a6\ncp 103 d4e5 b8c6 c1f4 g7g5 f4g3;cp 47 e2e3 d7d6 g1e2 b8c6\ncp -109 b8c6 c1f4 d8e7 b1c3 e7b4 d1c1;cp -170 f7f6 e2e4\n
\.


--
-- Data for Name: gm_games; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_games (id, white, black, plies, termination, start_fen, anchor_fen, anchor_ply, movetext, level_white, level_black) FROM stdin;
0	1	2	7	victory_white		r1bqkb1r/pppp1Qpp/2n2n2/4p3/2B1P3/8/PPPP1PPP/RNB1K1NR b KQkq - 0 4	7	1.e4 e5 2.Qh5 Nc6 3.Bc4 Nf6 4.Qxf7#	0	0
1	1	2	3	resignation_white		rnbqkbnr/pppp1ppp/8/4P3/8/8/PPP1PPPP/RNBQKBNR b KQkq - 0 2	3	1.d4 e5 2.dxe5	0	0
2	1	2	1	available_move		rnbqkbnr/pppppppp/8/8/2P5/8/PP1PPPPP/RNBQKBNR b KQkq c3 0 1	1	1.c4	0	0
3	1	2	1	available_move			0	1.Nf3	0	0
4	1	2	1	available_move		rnbqkbnr/pppppppp/8/8/8/6P1/PPPPPP1P/RNBQKBNR b KQkq - 0 1	1	1.g3	0	0
5	1	2	0	available_move			0		1	0
\.


--
-- Data for Name: gm_imports; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_imports (game_id, pgn) FROM stdin;
0	[White "Réti"]\n[Black "First"]\n\n1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0\n
1	[White "Second"]\n[Black "Réti"]\n[Termination "Time forfeit"]\n\n1. d4 { [%clk 0:01:00] my own comment } (1. e4) 1... e5 $2 2. dxe5 0-1\n
\.


--
-- Data for Name: gm_jobs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_jobs (game_id, kind, priority, queued_at, plies, nodes, lines, level, tries, state, lease_id, lease_key, lease_address, lease_end, cause) FROM stdin;
4	analysis	1	1798182564858	1	5000	1	0	0	waiting				0	
2	analysis	1	1798182564858	1	5000	1	0	1	failed				0	the report has no list of up to 2001 positions
3	analysis	1	1798182564858	1	5000	1	0	1	leased	wb2dw7b3u4k78taz	club	127.0.0.1	1798182707878	
5	move	0	1798182564897	0	0	0	1	0	waiting				0	
\.


--
-- Data for Name: gm_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_keys (digest, name, added_at, revoked_at) FROM stdin;
4921e8622c7f8bb718212be9effbd3e1d4db800af5eabd12feaf5b8f81d14ae3	club	1798182563297	0
90631612e6e6097a8c288578fb1f82d6afae5e9121e0580cf4864db40160e186	former	1798182563331	1798182563363
\.


--
-- Data for Name: gm_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	gm-server	2026-12-25 07:09:23.182999+00	t	\\xc219fd8b51157bb65a0588aeddabd7ca949b61da66454c22473c0c9991f36a53bccbf774a6d987f506a776a7648bfe2b	26952002
2	gm-server	2026-12-25 07:09:23.182999+00	t	\\xb9c7c408b3a5e02e25d44161c5bb695b10aaf4a0c039ec682ae2f8b1881c8d29f9c4e68a1d35b6b86a28c4f841be0206	55981390
\.


--
-- Data for Name: gm_store; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_store (next_id, log_digest, probes) FROM stdin;
6		0
\.


--
-- Data for Name: gm_workers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_workers (key_name, address, done, failed, speed, last_seen) FROM stdin;
club	127.0.0.1	2	1	333361	1798182564878
\.


--
-- Name: gm_analyses gm_analyses_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_analyses
    ADD CONSTRAINT gm_analyses_pkey PRIMARY KEY (game_id);


--
-- Name: gm_games gm_games_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_games
    ADD CONSTRAINT gm_games_pkey PRIMARY KEY (id);


--
-- Name: gm_imports gm_imports_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_imports
    ADD CONSTRAINT gm_imports_pkey PRIMARY KEY (game_id);


--
-- Name: gm_jobs gm_jobs_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_jobs
    ADD CONSTRAINT gm_jobs_pkey PRIMARY KEY (game_id, kind);


--
-- Name: gm_keys gm_keys_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_keys
    ADD CONSTRAINT gm_keys_pkey PRIMARY KEY (digest);


--
-- Name: gm_migrations gm_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_migrations
    ADD CONSTRAINT gm_migrations_pkey PRIMARY KEY (version);


--
-- Name: gm_workers gm_workers_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_workers
    ADD CONSTRAINT gm_workers_pkey PRIMARY KEY (key_name, address);


--
-- Name: gm_games_black; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_games_black ON public.gm_games USING btree (black, id);


--
-- Name: gm_games_white; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_games_white ON public.gm_games USING btree (white, id);


--
-- Name: gm_jobs_failed; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_jobs_failed ON public.gm_jobs USING btree (queued_at, game_id) WHERE (state = 'failed'::text);


--
-- Name: gm_jobs_leased; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_jobs_leased ON public.gm_jobs USING btree (lease_id) WHERE (state = 'leased'::text);


--
-- Name: gm_jobs_waiting; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_jobs_waiting ON public.gm_jobs USING btree (priority, queued_at, game_id, plies) WHERE (state = 'waiting'::text);


--
-- Name: gm_keys_valid; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX gm_keys_valid ON public.gm_keys USING btree (name) WHERE (revoked_at = 0);


--
-- PostgreSQL database dump complete
--


