#!/bin/sh
# A UCI engine that misbehaves. It is run through a link. The link's folder has the files
# `behaviour`, `bad-starts` (how many starts misbehave) and `real` (the engine for later starts).
here=$(dirname "$0")
echo $$ >>"$here/pids"
if [ "$(grep -n -x $$ "$here/pids" | cut -d: -f1)" -gt "$(cat "$here/bad-starts")" ]; then
    exec "$here/real"
fi

misbehave() {
    case $(cat "$here/behaviour") in
    Crash) echo "out of luck" >&2 && kill -s KILL $$ ;;
    Refuse) echo 'info string CRITICAL ERROR: Unsupported position.' && exit 1 ;;
    Hang) sleep 1000 & echo $! >>"$here/children" && wait ;;
    SearchForever) ;;
    FloodBounds) yes "info depth 9 score cp 30 lowerbound nodes 1 pv e2e4" ;;
    FloodGarbage) yes "$(printf '\377\001 !?')" ;;
    EndlessLine) yes | tr -d '\n' ;;
    IllegalMove) printf 'info depth 1 score cp 0 pv a1h7\nbestmove a1h7\n' ;;
    esac
}

while read -r command _; do
    case $command in
    uci) printf 'id name Stockfish 15 gone bad\noption name UCI_Chess960 type check default false\nuciok\n' ;;
    isready) echo readyok ;;
    go) misbehave ;;
    esac
done
