# Load the image, or set IMAGES to the registry that has it. Then, in this folder:
#   docker compose up                                  # WebSocket and the page, on 127.0.0.1:9670
#   docker compose exec websocket uci-provider link    # its registration link, with the secret
#   LICHESS_API_TOKEN=... docker compose up lichess    # through the Lichess broker
x-provider: &provider
  image: ${IMAGES:-localhost}/uci-provider
  init: true
  read_only: true
  cap_drop: [ALL]
  restart: on-failure:5
  volumes: ["secrets:/var/lib/uci-provider"]

services:
  websocket:
    <<: *provider
    ports: ["127.0.0.1:9670:9670"]

  lichess:
    <<: *provider
    profiles: [lichess]
    command: [lichess]
    # The registration is named after the host, and a new container would add another.
    hostname: docker
    environment: [LICHESS_API_TOKEN]

volumes:
  secrets:
