name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  build:
    runs-on: ubuntu-latest
    container:
      image: rust:1.95-bookworm
      # For buildah and the chroots.
      options: --init --privileged
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the programs' version
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" bins/gm-server/Cargo.toml
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: make release test-release
      - uses: actions/upload-artifact@v4
        with:
          name: release-files
          path: target/release-files

  windows:
    needs: build
    runs-on: windows-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: release-files
      - name: Install, and install again
        run: 1..2 | ForEach-Object { Start-Process -Wait (Get-Item rookery-*-setup.exe) /S }
      - run: .ci/try-programs "$(cygpath "$LOCALAPPDATA")/Programs/Rookery"
        shell: bash
      - name: Remove, and keep the games
        run: |
          Start-Process -Wait "$env:LOCALAPPDATA\Programs\Rookery\uninstall.exe" /S
          if (Test-Path "$env:LOCALAPPDATA\Programs\Rookery") { throw "the programs are still there" }
          if (-not (Test-Path "$env:APPDATA\rookery\app.sqlite")) { throw "the games are gone" }

  linux:
    needs: build
    strategy:
      matrix:
        runner: [ubuntu-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: release-files
      - run: mkdir programs && tar -xzf rookery-*-"$(uname -m)"-linux.tar.gz -C programs --strip-components=1
      - run: .ci/try-programs programs
      - if: runner.arch == 'X64'
        name: The worker's image runs in a real container
        run: |
          podman load --input fishnet-worker.oci.tar
          podman run --rm --interactive localhost/fishnet-worker analyse - --nodes 5000 \
            <bins/fishnet-worker/samples/opera-game.pgn | grep Morphy

  publish:
    needs: [ci, windows, linux]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release-files
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --title "Rookery ${GITHUB_REF_NAME#v}" --notes "CHANGELOG.md says what is new, and how to upgrade." -- *
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
