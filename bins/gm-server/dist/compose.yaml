# PostgreSQL, a server with the club's pages, and a worker. Load the two images, or set IMAGES to the
# registry that has them. Then, in this folder:
#   test -e .env || echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > .env
#   docker compose up --wait
#   docker compose exec server gm-server coach-link
# Behind a proxy with TLS, put its address in .env as WEB_URL.
x-program: &program
  init: true
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: gm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env}
    volumes: ["games:/var/lib/postgresql/data"]
    healthcheck:
      # While it makes a new database, it listens only on its Unix socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gm]
      interval: 2s
      retries: 30

  # The worker's key is made once, and stays in a volume.
  key:
    <<: *program
    image: ${IMAGES:-localhost}/gm-server
    restart: "no"
    command: [key, add, compose-worker, --key-file, key]
    depends_on:
      postgres: { condition: service_healthy }
    environment: &database
      GM_DATABASE: postgres://gm:${POSTGRES_PASSWORD}@postgres/gm
    volumes: ["key:/var/lib/gm-server"]

  server:
    <<: *program
    image: ${IMAGES:-localhost}/gm-server
    depends_on:
      key: { condition: service_completed_successfully }
    environment:
      <<: *database
      GM_FISHNET: 0.0.0.0:9663
      GM_WEB: 0.0.0.0:8080
      GM_WEB_URL: ${WEB_URL:-http://localhost:8080}
    # The boards use the engine that the worker downloads. If the server was up first, restart it once.
    volumes: ["engines:/var/lib/gm-server"]
    healthcheck:
      test: [CMD, gm-server, list, --player, "0"]
      interval: 5s
    # For workers on other machines, remove the second one's address.
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:9663:9663"]

  worker:
    <<: *program
    image: ${IMAGES:-localhost}/fishnet-worker
    depends_on: [server]
    environment:
      FISHNET_ENDPOINT: http://server:9663/fishnet
      FISHNET_KEY_FILE: /secret/key
      FISHNET_MAX_BACKOFF: 1s
    volumes: ["engines:/var/lib/fishnet-worker", "key:/secret:ro"]

volumes:
  engines:
  games:
  key:
