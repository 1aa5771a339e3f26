PGN ?= bins/fishnet-worker/samples/opera-game.pgn
NODES ?= 300000
FUZZ_SECONDS ?= 60
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
TEST_ENGINES := $(TARGET)/test-engines
RELEASE_FILES := $(TARGET)/release-files
PURE_CRATES := $(shell cat .ci/pure/crates)
PROGRAMS := $(notdir $(wildcard bins/*))

BENCH := benches/take-release && cargo run --locked --quiet --release --manifest-path benches/Cargo.toml
# The peers' PEXT paths need BMI2.
PEXT := $(shell grep -qsw bmi2 /proc/cpuinfo && echo --features pext)

.PHONY: help app analyse check test conformance fuzz dist release test-release bench bench-chess bench-criterion bench-worker bench-provider \
	bench-analyse bench-exercises bench-themes bench-summary bench-uzenet bench-gm bench-queue bench-app bench-linear

help:
	@echo "make app [SOURCES=lichess:NAME]    review your games in the browser"
	@echo "make analyse [PGN=file] [NODES=n]  analyse a game with Stockfish"
	@echo "make check                         format, lints and the quick tests"
	@echo "make test                          run the tests"
	@echo "make conformance                   test with more engines, and with ROOKERY_CONFORMANCE_DATA"
	@echo "make fuzz [FUZZ_SECONDS=n]         run each fuzz target for that long"
	@echo "make dist                          build a Debian package of each program"
	@echo "make release                       build every download, into target/release-files"
	@echo "make test-release                  run those under Wine, under qemu and in chroots; needs root"
	@echo "make bench [BENCH_PGN=file]        run the benchmarks; see docs/performance.md"

app:
	@.ci/setup analyse
	@cargo run --locked --profile quick -p gm-server -- app $(SOURCES)

analyse:
	@.ci/setup analyse
	@cargo run --locked --profile quick -p fishnet-worker -- analyse --cores all --nodes $(NODES) "$(PGN)"

check:
	@.ci/setup check
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	.ci/web
	cargo test --locked --quiet --all-features --tests $(addprefix -p ,$(PURE_CRATES))

test:
	@.ci/setup test
	cargo test --locked --workspace --all-features

conformance:
	@.ci/setup conformance
	.ci/engines "$(TEST_ENGINES)"
	ROOKERY_TEST_ENGINES="$(TEST_ENGINES)" cargo test --locked --workspace --all-features --tests -- --ignored

fuzz:
	@.ci/setup fuzz
	@.ci/tool cargo-fuzz
	fuzz/run $(FUZZ_SECONDS) $(TARGETS)

# Each is built alone, so that it gets no feature that only another needs.
dist:
	@.ci/setup dist
	@.ci/tool cargo-deb
	for program in $(PROGRAMS); do cargo build --locked --release -p $$program || exit; done
	.ci/debs release

release:
	@.ci/setup release
	rm -rf "$(RELEASE_FILES)" "$(TARGET)/debian"
	dist/windows/build release "$(RELEASE_FILES)"
	dist/linux x86_64 "$(RELEASE_FILES)"
	dist/linux aarch64 "$(RELEASE_FILES)"
	dist/images "$(RELEASE_FILES)"
	$(MAKE) dist
	cd "$(RELEASE_FILES)" && cp ../debian/*.deb . && sha256sum -- * >SHA256SUMS

test-release:
	@.ci/setup release
	cd "$(RELEASE_FILES)" && sha256sum --check --quiet SHA256SUMS
	dist/windows/stockfish "$(TARGET)/cross-tools"
	ROOKERY_RELEASE_FILES="$(RELEASE_FILES)" ROOKERY_WINDOWS_STOCKFISH="$(TARGET)/cross-tools/stockfish.exe" \
		cargo test --locked --workspace --all-features --test release_files

# One at a time, even under -j: they would disturb each other.
.NOTPARALLEL:
bench: bench-chess bench-linear bench-worker bench-analyse bench-exercises bench-themes bench-summary \
	bench-provider bench-uzenet bench-gm bench-queue bench-app bench-criterion

bench-chess:
	@echo "Default build"
	@$(BENCH) --bin ratios
	@echo "Native build"
	@export RUSTFLAGS="-C target-cpu=native" && $(BENCH) --target-dir benches/target/native $(PEXT) --bin ratios

bench-linear:
	@$(BENCH) --bin linear

bench-criterion:
	@benches/take-release
	cargo bench --locked --manifest-path benches/Cargo.toml --bench chess

bench-worker bench-analyse bench-exercises bench-themes bench-summary: PROGRAM = fishnet-worker
bench-provider: PROGRAM = uci-provider
bench-uzenet: PROGRAM = uzenet-lichess
bench-gm bench-queue bench-app: PROGRAM = gm-server
bench-queue: OTHERS = fishnet-worker
bench-worker bench-analyse bench-exercises bench-themes bench-summary bench-provider bench-uzenet bench-gm \
	bench-queue bench-app: bench-%:
	@.ci/setup test
	for program in $(PROGRAM) $(OTHERS); do cargo build --locked --release -p $$program || exit; done
	@$(BENCH) --bin $* -- "$${CARGO_TARGET_DIR:-target}/release/$(PROGRAM)"
