import { BLOCK_BYTES } from "../carrier/contents.ts";
import { type Item, made } from "../carrier/item.ts";
import { exitOrTellOfCrash, FAIL, type Launch, runRuntime, startCheck, systemCheck } from "../carrier/shell.ts";

const blocksOf = ({ bytes }: Item): number => Math.ceil(bytes / BLOCK_BYTES);

/**
 * The head of a self-extracting executable: a shell script, the runtime and the start script, each to be written at the
 * start of a block. The script copies the other two to a private folder and runs them.
 */
export function selfExtractingHead({ target, runtime, start, decoder, reels }: Launch): Item[] {
  const take = (item: Item, block: number, variable: string): string =>
    `take ${block} ${blocksOf(item)} ${item.bytes} "$${variable}"`;
  const script = `#!/bin/sh
# A self-extracting program. The rest of this file is binary.
${FAIL}
tidy() { [ -z "$folder" ] || rm -rf "$folder"; }
damaged() { fail 4 "This file is damaged or incomplete. Download or copy it again."; }
full() { fail 1 "The program could not be unpacked into $place. Make room there, or set TMPDIR to another folder."; }
take() {
  dd bs=${BLOCK_BYTES} skip="$1" count="$2" <"$self" >"$4" 2>/dev/null || full
  [ "$(wc -c <"$4")" -ge "$3" ] || damaged
  dd bs=1 seek="$3" of="$4" </dev/null 2>/dev/null || full
}

case $0 in /*) self=$0 ;; *) self=$PWD/$0 ;; esac
folder=
trap tidy EXIT
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 143' TERM
${systemCheck(target, [runtime, decoder])}

for place in "\${TMPDIR-}" /tmp /var/tmp "\${XDG_RUNTIME_DIR-}" /dev/shm; do
  [ -n "$place" ] && folder=$(mktemp -d "$place/bioscope.XXXXXXXX" 2>/dev/null) || continue
  case $folder in /*) ;; *) folder=$PWD/$folder ;; esac
  start=$folder/${start.path}
  runtime=$folder/${runtime.path}
  mkdir "\${start%/*}" && true >"$runtime" && chmod 700 "$runtime" && [ -x "$runtime" ] && break
  tidy
  folder=
done
[ -n "$folder" ] || fail 6 "No temporary folder may be written to and hold programs. Set TMPDIR to one that may."

# The program removes the folder as it exits. If it is killed, the pipe closes, and this does.
# Both ends are opened first: a watcher that opened its own would wait for ever if this ended before opening the other.
if mkfifo "$folder/alive" 2>/dev/null; then
  exec 9<>"$folder/alive" 8<"$folder/alive"
  (trap '' HUP INT QUIT TERM; read -r _ <&8; tidy) >/dev/null 9>&- &
  exec 8<&-
fi
${take(runtime, 1, "runtime")}
${take(start, 1 + blocksOf(runtime), "start")}
${startCheck(start, runtime)}

export BIOSCOPE_EXECUTABLE="$self"
${runRuntime()}
${exitOrTellOfCrash(reels)}
`;
  return [made("launcher", "texts", script), runtime, start];
}
