# From the top of the repository:
#   docker build -f bins/uci-provider/dist/Dockerfile -t uci-provider .
FROM rust:1.95-trixie AS build
WORKDIR /src
COPY . .
RUN cargo build --locked --release -p uci-provider

FROM debian:trixie-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates fairy-stockfish \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 65534 -g 65534 -m 700 /var/lib/uci-provider
COPY --from=build /src/target/release/uci-provider /usr/local/bin/
ENV XDG_DATA_HOME=/usr/local/share
RUN uci-provider engine install
USER 65534:65534
# The secrets are kept here, and must outlast the container.
ENV STATE_DIRECTORY=/var/lib/uci-provider
VOLUME /var/lib/uci-provider
ENV UCI_BIND=0.0.0.0:9670
EXPOSE 9670
ENTRYPOINT ["uci-provider"]
