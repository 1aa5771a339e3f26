# From the top of the repository:
#   docker build -f bins/fishnet-worker/dist/Dockerfile -t fishnet-worker .
FROM rust:1.95-trixie AS build
WORKDIR /src
COPY . .
RUN cargo build --locked --release -p fishnet-worker

FROM debian:trixie-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates fairy-stockfish \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /src/target/release/fishnet-worker /usr/local/bin/
ENV XDG_DATA_HOME=/usr/local/share
# Debian's Fairy-Stockfish lacks atomic, and serves only where there is no release.
RUN fishnet-worker engine install \
    && if [ "$(uname -m)" = x86_64 ]; then fishnet-worker engine install fairy-stockfish; fi
USER 65534:65534
# Empty means no stats file.
ENV STATS_FILE=""
ENTRYPOINT ["fishnet-worker", "--no-conf"]
CMD ["run"]
