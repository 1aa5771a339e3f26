name: CI

on:
  push:
    branches: [main]
  pull_request:
  # A release runs all of this first.
  workflow_call:
  # Advisories appear without any change here.
  schedule:
    - cron: "17 4 * * 1"

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  check:
    if: github.event_name != 'schedule'
    strategy:
      fail-fast: false
      matrix:
        script: [run, long]
    runs-on: ubuntu-latest
    container:
      image: rust:1.95-bookworm
      options: --init
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          # The checks compile the programs of earlier releases.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # Debian 12's own is too old for the pages' checks.
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/${{ matrix.script }}

  # The other tests need Linux's tools.
  other-systems:
    if: github.event_name != 'schedule'
    strategy:
      fail-fast: false
      matrix:
        runner: [windows-latest, macos-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked --all-features -p chess-core -p os-files -p saved-text
      - run: cargo build --locked --profile quick -p fishnet-worker -p gm-server -p uci-provider
        env:
          AWS_LC_SYS_PREBUILT_NASM: "1"
      - run: .ci/try-programs target/quick

  # It needs the network, and so is not part of .ci/run.
  advisories:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: .ci/tool cargo-deny
      - run: cargo deny --locked check advisories
