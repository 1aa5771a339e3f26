# From the top of the repository:
#   docker build -f bins/gm-server/dist/Dockerfile -t gm-server .
FROM rust:1.95-trixie AS build
WORKDIR /src
COPY . .
RUN cargo build --locked --release -p gm-server

FROM debian:trixie-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 65534 -g 65534 -m 700 /var/lib/gm-server
COPY --from=build /src/target/release/gm-server /usr/local/bin/
USER 65534:65534
# Without GM_DATABASE the games are kept here, and need a volume.
WORKDIR /var/lib/gm-server
# The gm port has no authentication, so it stays on the container's loopback address.
EXPOSE 9663
ENTRYPOINT ["gm-server"]
