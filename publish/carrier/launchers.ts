// The files at a carrier's root that a viewer meets.
import { type Item, made } from "./item.ts";
import {
  DAMAGED,
  exitOrTellOfCrash,
  FAIL,
  type Launch,
  LOADERS,
  quarantineCheck,
  runRuntime,
  startCheck,
  systemCheck,
} from "./shell.ts";
import { windowsLauncher } from "./windows-launcher.ts";

const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
const withCrlf = (text: string): string => text.replaceAll("\n", "\r\n");

function shellLauncher({ target, start, runtime, decoder, reels }: Launch): string {
  const loader = LOADERS[target.arch];
  const withoutPermission = target.os === "linux"
    ? `# A stick, or an unpacking program, may have lost the permission bit. The loader does without it.
  loader=${loader}
  "$loader" --list "$runtime" >/dev/null 2>&1 ||`
    : `chmod +x "$runtime" 2>/dev/null && [ -x "$runtime" ] ||`;
  return `#!/bin/sh
# Starts the player. For its options: sh play.sh --help
${FAIL}
damaged() { fail 4 "${DAMAGED}"; }

self=$0
if [ -h "$self" ]; then self=$(readlink -f -- "$self"); fi
case $self in /*) ;; *) self=$PWD/$self ;; esac
here=\${self%/*}
start=$here/${start.path}
runtime=$here/${runtime.path}

${systemCheck(target, [runtime, decoder])}
${startCheck(start, runtime)}
loader=
if [ ! -x "$runtime" ]; then
  ${withoutPermission}
    fail 6 "This disc or drive is mounted without permission to execute programs (noexec). \\
Copy everything in $here to a folder on this computer and start play.sh there, or mount it again with the exec option."
fi

${runRuntime("$loader ")}
${target.os === "darwin" ? quarantineCheck([runtime, decoder]) : ""}
${exitOrTellOfCrash(reels)}
`;
}

/** Windows reads it as UTF-16 after a byte order mark, and otherwise in a code page that only ASCII is safe in. */
function autorun(name: string, opens: string): Uint8Array | string {
  const label = oneLine(name).replace(/[%";]/g, "");
  const text = withCrlf(
    `[AutoRun]\n${opens.endsWith(".cmd") ? `open=${opens}\n` : ""}shellexecute=${opens}\nlabel=${
      label.slice(0, 32)
    }\naction=Play ${label}\n`,
  );
  if (/^[\0-~]*$/.test(text)) return text;
  return new Uint8Array(Uint16Array.from(`\ufeff${text}`.split(""), (unit) => unit.charCodeAt(0)).buffer);
}

/** The file that makes Windows offer to play a disc, by starting a launcher or opening a page. */
export function autorunItem(name: string, opens: string): Item {
  return made("autorun.inf", "texts", autorun(name, opens));
}

/** A system's launchers. */
export function launcherItems(launch: Launch): Item[] {
  const { os } = launch.target;
  if (os === "windows") return [made("play.cmd", "texts", withCrlf(windowsLauncher(launch)), true)];
  const names = os === "darwin" ? ["play.sh", "play.command"] : ["play.sh"];
  return names.map((name) => made(name, "texts", shellLauncher(launch), true));
}
