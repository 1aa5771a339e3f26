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
    movetext text NOT NULL
)
WITH (fillfactor='80');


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
-- Data for Name: gm_games; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_games (id, white, black, plies, termination, start_fen, anchor_fen, anchor_ply, movetext) FROM stdin;
0	1	2	2	available_move		rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq e6 0 2	2	1.e4 e5
1	1	2	9	available_move		rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq e6 0 2	2	1.e4 e5 2.Nf3 Nf6 3.Ng1 Ng8 4.Nf3 Nf6 5.Ng1
2	1	2	4	victory_black		rnbqkbnr/pppp1ppp/8/4p3/6P1/5P2/PPPPP2P/RNBQKBNR b KQkq g3 0 2	3	1.f3 e5 2.g4 Qh4#
3	1	2	1	resignation_black	k7/8/8/8/8/8/7P/K7 w - - 0 9	k7/8/8/8/7P/8/8/K7 b - h3 0 9	1	9.h4
4	-9223372036854775808	2	2	available_move		rnbqkbnr/pppp1ppp/8/4p3/8/5P2/PPPPP1PP/RNBQKBNR w KQkq e6 0 2	2	1.f3 e5
\.


--
-- Data for Name: gm_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	gm-server	2026-12-24 15:01:21.879631+00	t	\\xc219fd8b51157bb65a0588aeddabd7ca949b61da66454c22473c0c9991f36a53bccbf774a6d987f506a776a7648bfe2b	31748666
\.


--
-- Data for Name: gm_store; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gm_store (next_id, log_digest, probes) FROM stdin;
5	9a3ad65e155961663d18a88dc2b64e80c4ed7815c4d4d072e1c83ea0f9205ada	0
\.


--
-- Name: gm_games gm_games_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_games
    ADD CONSTRAINT gm_games_pkey PRIMARY KEY (id);


--
-- Name: gm_migrations gm_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gm_migrations
    ADD CONSTRAINT gm_migrations_pkey PRIMARY KEY (version);


--
-- Name: gm_games_black; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_games_black ON public.gm_games USING btree (black, id);


--
-- Name: gm_games_white; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gm_games_white ON public.gm_games USING btree (white, id);


--
-- PostgreSQL database dump complete
--


