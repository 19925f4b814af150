// The parts of the shell scripts that start a carrier and a self-extracting executable. They are POSIX sh, and skip a
// check whose tool is missing.
import { PLAYING_FLAG } from "../../platform/v8-flags.js";
import { elfNeeds } from "./elf.ts";
import type { Item } from "./item.ts";
import { oldestMacOs } from "./mach-o.ts";
import type { Target } from "./targets.ts";
import { LONE_DENO } from "./tool.ts";

/** What a launcher starts. */
export interface Launch {
  readonly name: string;
  readonly target: Target;
  readonly start: Item;
  readonly runtime: Item;
  readonly decoder: Item;
  /** The names of the reels. */
  readonly reels: readonly string[];
}

/** The flags that a program's runtime needs, whether it runs or compiles it. */
export const RUNTIME_FLAGS = [
  "-A",
  "--unstable-webgpu",
  "--no-code-cache",
  "--no-npm",
  "--no-remote",
  PLAYING_FLAG,
  ...LONE_DENO.flags,
];

/** glibc's loader on each processor. */
export const LOADERS = { x86_64: "/lib64/ld-linux-x86-64.so.2", aarch64: "/lib/ld-linux-aarch64.so.1" } as const;

/** What a launcher says when the files that it checks are not as they were made. */
export const DAMAGED =
  "A file of the player is missing or damaged. Copy or unpack all of it again, or ask for a new copy.";
/** What follows the news of a crash. */
export const CRASH_ADVICE = "Try again, and tell the publisher if it crashes again.";
/** What a viewer can do when the player cannot run, and the carrier has a web player. */
export const WEB_ADVICE = "You can watch in a browser instead: open index.html.";

/**
 * Defines `fail STATUS MESSAGE`. Someone who started it by a click, with no arguments and no terminal, gets a dialog.
 * Status 6 points to a web player in or above `$here`.
 */
export const FAIL = `arguments=$#
here=
fail() {
  if [ "$1" = 6 ] && [ -n "$here" ] && { [ -f "$here/index.html" ] || [ -f "$here/../index.html" ]; }; then
    set -- "$1" "$2 ${WEB_ADVICE}"
  fi
  printf '%s\\n' "$2" >&2
  if [ "$arguments" = 0 ] && [ ! -t 2 ] && [ -n "\${DISPLAY-}\${WAYLAND_DISPLAY-}" ]; then
    if has zenity; then zenity --error --no-markup --text="$2"
    elif has kdialog; then kdialog --error "$2"
    elif has xmessage; then printf '%s\\n' "$2" | fold -s | xmessage -center -file -
    fi 2>/dev/null
  fi
  exit "$1"
}
has() { command -v "$1" >/dev/null 2>&1; }`;

const tooOld = (has: string, needs: string): string =>
  `fail 6 "This system is too old for the player: it has ${has}, and needs ${needs} or later. \\
Update the system, or use a newer computer."`;

/** `uname -m` says x86_64 in a shell that runs under Rosetta, and so `sysctl` is asked too. */
function macCheck({ arch }: Target, binaries: readonly Item[], elsewhere: string): string {
  const oldest = Math.max(...binaries.map(({ source }) => oldestMacOs(source as string) ?? 0));
  const processor = arch === "aarch64"
    ? '[ "$(uname -m)" = arm64 ] || [ "$(sysctl -n hw.optional.arm64 2>/dev/null)" = 1 ]'
    : '[ "$(uname -m)" = x86_64 ] || arch -x86_64 /usr/bin/true 2>/dev/null';
  return `has sw_vers || ${elsewhere}
${processor} ||
  ${elsewhere}
macos=$(sw_vers -productVersion)
minor=\${macos#*.}
if [ "\${macos%%.*}" -lt ${Math.floor(oldest / 100)} ] ||
  { [ "\${macos%%.*}" -eq ${Math.floor(oldest / 100)} ] && [ "\${minor%%.*}" -lt ${oldest % 100} ]; }; then
  ${tooOld("macOS $macos", `macOS ${Math.floor(oldest / 100)}.${oldest % 100}`)}
fi`;
}

/** Says what to do on a system that cannot run these programs and libraries. */
export function systemCheck(target: Target, binaries: readonly Item[]): string {
  const elsewhere = `fail 6 "This player is for ${target.label}. Ask its publisher for one that fits this computer."`;
  if (target.os !== "linux") return macCheck(target, binaries, elsewhere);
  const minor = Math.max(...binaries.map(({ source }) => elfNeeds(source as string)?.glibcMinor ?? 0));
  return `[ -e ${LOADERS[target.arch]} ] || ${elsewhere.replace(". Ask", ", with glibc. Ask")}
glibc=$(getconf GNU_LIBC_VERSION 2>/dev/null)
minor=\${glibc#glibc 2.}
if [ "\${minor%%.*}" -lt ${minor} ] 2>/dev/null; then
  ${tooOld("$glibc", `glibc 2.${minor}`)}
fi`;
}

/**
 * After a run on macOS: tells when it failed because a download's quarantine mark keeps a file from loading. The mark
 * starts with hexadecimal flags, of which 0x40 means that the viewer has allowed the file.
 */
export function quarantineCheck(binaries: readonly Item[]): string {
  return `if [ "$status" = 6 ] || [ "$status" = 137 ]; then
  for file in ${binaries.map(({ path }) => `"$here/${path}"`).join(" ")}; do
    mark=$(xattr -p com.apple.quarantine "$file" 2>/dev/null) || continue
    case $mark in ??[4-7c-f]?\\;*) continue ;; esac
    fail 6 "macOS has put \${file##*/} in quarantine, because it was downloaded. Allow it under Privacy & Security in \\
System Settings, or type in Terminal: xattr -dr com.apple.quarantine \\"$here\\""
  done
fi`;
}

/** What POSIX `cksum` prints for some bytes on its standard input. */
export function cksum(bytes: Uint8Array): string {
  let crc = 0;
  const feed = (byte: number): void => {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc < 0 ? 0x04c11db7 : 0);
  };
  bytes.forEach(feed);
  for (let length = bytes.length; length > 0; length >>>= 8) feed(length & 0xff);
  return `${~crc >>> 0} ${bytes.length}`;
}

/** Checks what cannot check itself: `$start`, and the size of `$runtime`. It calls `damaged`. */
export function startCheck(start: Item, runtime: Item): string {
  return `[ -r "$start" ] && [ -r "$runtime" ] || damaged
if has cksum; then [ "$(cksum <"$start")" = "${cksum(start.source as Uint8Array)}" ] || damaged; fi
if has wc; then [ "$(wc -c <"$runtime")" -eq ${runtime.bytes} ] || damaged; fi`;
}

/**
 * The variables that keep the runtime to itself. Its cache would be inside a file, so it can make none, and in a
 * terminal it would complain of that.
 */
export function runtimeEnvironment(start: string): Record<string, string> {
  return { ...LONE_DENO.env, DENO_DIR: `${start}/none`, DENO_LOG: "error,deno::cache=off" };
}

/**
 * Runs a command, passes signals on to it, and sets `$status`. Only a background job lets the shell take signals
 * meanwhile, and such a job must be handed its standard input. A signal ends `wait` early, so it is repeated; it gives
 * 127 if the job had ended after all.
 */
export function supervised(command: string): string {
  return `{ command exec 7<&0 || exec 7</dev/null; } 2>/dev/null
${command} <&7 7<&- &
player=$!
for signal in HUP INT QUIT TERM; do trap "interrupted=1; kill -$signal $player 2>/dev/null" $signal; done
status=127
while :; do
  interrupted=
  wait "$player" 2>/dev/null
  result=$?
  [ "$result" = 127 ] || status=$result
  [ -n "$interrupted" ] && [ "$result" -gt 128 ] || break
done`;
}

/** Runs `$start` in `$runtime` in that way. */
export function runRuntime(through = ""): string {
  const variables = Object.entries(runtimeEnvironment("$start")).map(([name, value]) => `${name}="${value}"`);
  const command = `${through}"$runtime" run ${RUNTIME_FLAGS.join(" ")} "$start" "$@"`;
  return `unset NODE_OPTIONS\n${supervised(`BIOSCOPE_LAUNCHER=$$ ${variables.join(" ")} \\\n  ${command}`)}`;
}

/** Exits with `$status`. After a crash it names the signal and the files among the arguments, or else `reels`. */
export function exitOrTellOfCrash(reels: readonly string[]): string {
  const names = reels.join(", ").replace(/\p{Cc}/gu, " ").replaceAll("'", "'\\''");
  return `[ "$status" -gt 128 ] && signal=$(kill -l "$status" 2>/dev/null) || exit "$status"
case $signal in ABRT | BUS | FPE | ILL | KILL | SEGV | SYS | TRAP) ;; *) exit "$status" ;; esac
files= option=
for argument; do
  case $option in --report | --events | --framemd5 | --script | --*-file) ;; *)
    [ ! -f "$argument" ] || files="$files, $argument" ;;
  esac
  option=$argument
done
files=\${files#, }
[ -n "$files" ] || files='${names}'
fail "$status" "The player crashed (SIG$signal)\${files:+ while it played $files}. ${CRASH_ADVICE}"`;
}
