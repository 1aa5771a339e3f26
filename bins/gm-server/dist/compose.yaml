# PostgreSQL, a server and a worker. In this folder:
#   test -e .env || echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > .env
#   docker compose build
#   echo "FISHNET_KEY=$(docker compose run --rm -T server key add compose)" >> .env
#   docker compose up --wait
#   docker compose exec -T server gm-server import - < club.pgn
#   docker compose exec server gm-server analyse --all --wait
#   docker compose exec -T server gm-server report --all --format html > club.html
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

  server:
    <<: *program
    build:
      context: ../../..
      dockerfile: bins/gm-server/dist/Dockerfile
    depends_on:
      postgres: { condition: service_healthy }
    environment:
      GM_DATABASE: postgres://gm:${POSTGRES_PASSWORD}@postgres/gm
      GM_FISHNET: 0.0.0.0:9663
    healthcheck:
      test: [CMD, gm-server, list, --player, "0"]
      interval: 5s
    # For workers on other machines, remove the address.
    ports: ["127.0.0.1:9663:9663"]

  worker:
    <<: *program
    build:
      context: ../../..
      dockerfile: bins/fishnet-worker/dist/Dockerfile
    depends_on: [server]
    environment:
      FISHNET_ENDPOINT: http://server:9663/fishnet
      FISHNET_KEY: ${FISHNET_KEY:-}
      FISHNET_MAX_BACKOFF: 1s

volumes:
  games:
