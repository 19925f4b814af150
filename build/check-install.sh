#!/usr/bin/env bash
# Installs the package as a user does, from its tarball and from a git URL of the last commit, each into an empty
# folder, plays a file with the command and from an app, plays a stream, and builds a web carrier. Unlike the tests, it
# needs the npm registry.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'echo "Failed: $BASH_COMMAND" >&2' ERR
trap 'rm -rf "$scratch"' EXIT
# node-av's install script would download an ffmpeg program, which nothing here uses.
export SKIP_FFMPEG=true NO_COLOR=1 npm_config_loglevel=error npm_config_audit=false npm_config_fund=false

(cd "$root" && npm pack --pack-destination "$scratch" >/dev/null)
for from in "$scratch"/*.tgz "git+file://$root"; do
  cd "$(mktemp -d -p "$scratch")"
  echo '{}' >package.json
  npm install "$from"
  cat >app.ts <<'APP'
import { makeTestClip, Playback, type Report } from "bioscope";
await Deno.writeFile("movie.mp4", await makeTestClip({ seconds: 1 }));
await using playback = await Playback.open("movie.mp4", { skipWhenLate: false });
await playback.play();
console.log((await playback.finished satisfies Report).video.decoded);
APP
  [ "$(npx deno run --check --quiet -A app.ts)" = 30 ]
  if [ -n "${COMPILE_DENO-}" ]; then
    "$COMPILE_DENO" compile --quiet --no-check -A -o app app.ts
    [ "$(TMPDIR=$scratch ./app)" = 30 ]
  fi
  npx bioscope play movie.mp4 --renderer null --audio null --clock virtual --report report.json
  grep -q '"decoded": 30' report.json
  npx bioscope conform node_modules/bioscope/examples/engine-suite.jsonc | tail -n 1
  ffmpeg -v error -i movie.mp4 -c copy -f hls stream.m3u8
  npx bioscope play stream.m3u8 --renderer null --audio null --clock virtual --report - | grep '"decoded": 30'
  npx bioscope keygen -o identity >/dev/null
  npx bioscope pack movie.mp4 -o movie.reel --identity identity >/dev/null
  npx bioscope carrier movie.reel --target web -o site --identity identity >/dev/null
  grep -q bioscope-player site/index.html
  echo "Installed from $from, it played a file and a stream, and built a web carrier."
done
