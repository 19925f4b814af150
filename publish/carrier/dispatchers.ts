// On a carrier for several systems, each has a folder with its own launcher. Those at the top choose among them.
import { type Item, made } from "./item.ts";
import { DAMAGED, FAIL } from "./shell.ts";
import type { Target } from "./targets.ts";

/** The folder of a system's player, on a carrier that has several. */
export function folderOf({ os, arch }: Target): string {
  return `${os === "darwin" ? "mac" : os}-${arch === "x86_64" ? "x64" : "arm64"}`;
}

function shellDispatcher(targets: readonly Target[]): string {
  // Apple silicon runs an Intel player too, so that comes last.
  const cases = targets.toSorted((a, b) => a.arch < b.arch ? -1 : 1).map((target) => {
    const pattern = target.os === "linux"
      ? `Linux-${target.arch}`
      : target.arch === "aarch64"
      ? "Darwin-arm64"
      : "Darwin-*";
    return `  ${pattern}) launcher=$here/${folderOf(target)}/play.sh ;;`;
  });
  return `#!/bin/sh
# Starts the player for this computer. For its options: sh play.sh --help
${FAIL}

self=$0
if [ -h "$self" ]; then self=$(readlink -f -- "$self"); fi
case $self in /*) ;; *) self=$PWD/$self ;; esac
here=\${self%/*}
system=$(uname -s)-$(uname -m)
[ "$(sysctl -n hw.optional.arm64 2>/dev/null)" != 1 ] || system=Darwin-arm64
case $system in
${cases.join("\n")}
  *) fail 6 "There is no player here for this computer ($system). Ask the publisher for one that fits it." ;;
esac
[ -r "$launcher" ] || fail 4 "${DAMAGED}"
exec /bin/sh "$launcher" "$@"
`;
}

/** One batch file that names another without `call` hands over to it, so the arguments are expanded only once. */
function windowsDispatcher(targets: readonly Target[]): string {
  const launcherOf = (target: Target): string => `"%~dp0${folderOf(target)}\\play.cmd"`;
  const arm = targets.find(({ arch }) => arch === "aarch64");
  const usual = targets.find(({ arch }) => arch === "x86_64") ?? arm!;
  return [
    "@echo off",
    "rem Starts the player for this computer. For its options: play.cmd --help",
    ...arm ? [`if /i "%PROCESSOR_ARCHITECTURE%"=="ARM64" if exist ${launcherOf(arm)} goto arm`] : [],
    `if not exist ${launcherOf(usual)} goto damaged`,
    `${launcherOf(usual)} %*`,
    ...arm ? [":arm", `${launcherOf(arm)} %*`] : [],
    ":damaged",
    `1>&2 echo ${DAMAGED}`,
    'if "%~1"=="" pause',
    "exit /b 4\r\n",
  ].join("\r\n");
}

/** The launchers at the top of a carrier for several systems. */
export function dispatcherItems(targets: readonly Target[]): Item[] {
  const { unix = [], windows } = Object.groupBy(targets, ({ os }) => os === "windows" ? "windows" : "unix");
  const names = [
    ...unix.length > 0 ? ["play.sh"] : [],
    ...unix.some(({ os }) => os === "darwin") ? ["play.command"] : [],
  ];
  return [
    ...names.map((name) => made(name, "texts", shellDispatcher(unix), true)),
    ...windows ? [made("play.cmd", "texts", windowsDispatcher(windows), true)] : [],
  ];
}
