// play.cmd. It names no path inside brackets or in `echo`, where a bracket or an ampersand in it would be syntax.
import { createHash } from "node:crypto";
import type { Item } from "./item.ts";
import { CRASH_ADVICE, DAMAGED, type Launch, RUNTIME_FLAGS, runtimeEnvironment, WEB_ADVICE } from "./shell.ts";
import { LONE_DENO } from "./tool.ts";

const STATUS_CONTROL_C_EXIT = 0xc000013a | 0;

/** The exit statuses of a process that has crashed. */
export const WINDOWS_CRASHES: ReadonlyMap<number, string> = new Map([
  [0xc0000005 | 0, "access violation, 0xC0000005"],
  [0xc0000006 | 0, "in-page error, 0xC0000006"],
  [0xc000001d | 0, "illegal instruction, 0xC000001D"],
  [0xc00000fd | 0, "stack overflow, 0xC00000FD"],
  [0xc0000374 | 0, "heap corruption, 0xC0000374"],
  [0xc0000409 | 0, "abort, 0xC0000409"],
]);

/** Windows has no dependable tool for a checksum, so the runtime checks the start script, in a run of its own. */
function hashCheck(start: Item): string {
  const hash = createHash("sha256").update(start.source as Uint8Array).digest("hex");
  const digest = "await crypto.subtle.digest('SHA-256',await Deno.readFile(Deno.args[0]).catch(()=>Deno.exit(4)))";
  return `Deno.exit(new Uint8Array(${digest}).toHex()=='${hash}'?0:4)`;
}

/** The text of play.cmd, with LF line ends. */
export function windowsLauncher({ target, start, runtime, reels }: Launch): string {
  const [script, program] = [start, runtime].map(({ path }) => `%~dp0${path.replaceAll("/", "\\")}`);
  const variables = Object.entries({ ...runtimeEnvironment(script), NODE_OPTIONS: "" });
  // A batch file is read in the console's code page, so only ASCII is safe in it.
  const names = reels.join(", ").replace(/[^\w ,.'()+-]/gu, "?");
  return `@echo off
rem Starts the player. For its options: play.cmd --help
setlocal DisableDelayedExpansion
if not exist "${script}" goto damaged
if not exist "${program}" goto damaged
for %%f in ("${program}") do if not "%%~zf"=="${runtime.bytes}" goto damaged
${variables.map(([name, value]) => `set "${name}=${value}"`).join("\n")}
"${program}" eval ${LONE_DENO.flags.join(" ")} "${hashCheck(start)}" "${script}" 2>nul
if "%errorlevel%"=="4" goto damaged
if not "%errorlevel%"=="0" goto unfit

rem The player leaves a console that was opened only for this file.
setlocal EnableDelayedExpansion
set "BIOSCOPE_LAUNCHER=cmd !cmdcmdline!"
setlocal DisableDelayedExpansion
"${program}" run ${RUNTIME_FLAGS.join(" ")} "${script}" %*
set "status=%errorlevel%"
if %status% geq 0 exit /b %status%
if "%status%"=="${STATUS_CONTROL_C_EXIT}" exit /b %status%

set "cause=status %status%"
${[...WINDOWS_CRASHES].map(([status, name]) => `if "%status%"=="${status}" set "cause=${name}"`).join("\n")}
set "files=${names}"
if /i "%~x1"==".reel" set "files=%~nx1"
1>&2 echo The player crashed (%cause%) while it played "%files%". ${CRASH_ADVICE}
goto failed

:unfit
1>&2 echo The player cannot start here. It is for ${target.label}, and needs Windows 10 or later.
1>&2 echo If that is what you have, a virus scanner or a policy may have stopped it.
if exist "%~dp0index.html" 1>&2 echo ${WEB_ADVICE}
if exist "%~dp0..\\index.html" 1>&2 echo ${WEB_ADVICE}
set "status=6"
goto failed

:damaged
1>&2 echo ${DAMAGED}
set "status=4"

:failed
if "%~1"=="" pause
exit /b %status%
`;
}
