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
\.


--
-- Data for Name: gm_games; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_games (id, white, black, plies, termination, start_fen, anchor_fen, anchor_ply, movetext, level_white, level_black) FROM stdin;
0	1	2	2	available_move		rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq e6 0 2	2	1.e4 e5	0	0
1	1	2	9	available_move		rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq e6 0 2	2	1.e4 e5 2.Nf3 Nf6 3.Ng1 Ng8 4.Nf3 Nf6 5.Ng1	0	0
2	1	2	4	victory_black		rnbqkbnr/pppp1ppp/8/4p3/6P1/5P2/PPPPP2P/RNBQKBNR b KQkq g3 0 2	3	1.f3 e5 2.g4 Qh4#	0	0
3	1	2	1	resignation_black	k7/8/8/8/8/8/7P/K7 w - - 0 9	k7/8/8/8/7P/8/8/K7 b - h3 0 9	1	9.h4	0	0
4	-9223372036854775808	2	2	available_move		rnbqkbnr/pppp1ppp/8/4p3/8/5P2/PPPPP1PP/RNBQKBNR w KQkq e6 0 2	2	1.f3 e5	0	0
\.


--
-- Data for Name: gm_imports; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_imports (game_id, pgn) FROM stdin;
\.


--
-- Data for Name: gm_jobs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_jobs (game_id, kind, priority, queued_at, plies, nodes, lines, level, tries, state, lease_id, lease_key, lease_address, lease_end, cause) FROM stdin;
\.


--
-- Data for Name: gm_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_keys (digest, name, added_at, revoked_at) FROM stdin;
\.


--
-- Data for Name: gm_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	gm-server	2026-12-25 07:09:19.379798+00	t	\\xc219fd8b51157bb65a0588aeddabd7ca949b61da66454c22473c0c9991f36a53bccbf774a6d987f506a776a7648bfe2b	20379140
2	gm-server	2026-12-25 07:09:19.379798+00	t	\\xb9c7c408b3a5e02e25d44161c5bb695b10aaf4a0c039ec682ae2f8b1881c8d29f9c4e68a1d35b6b86a28c4f841be0206	63211718
\.


--
-- Data for Name: gm_store; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_store (next_id, log_digest, probes) FROM stdin;
5	9a3ad65e155961663d18a88dc2b64e80c4ed7815c4d4d072e1c83ea0f9205ada	0
\.


--
-- Data for Name: gm_workers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_workers (key_name, address, done, failed, speed, last_seen) FROM stdin;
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


