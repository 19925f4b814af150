#!/usr/bin/env node
// The `bioscope` command of the npm package: it starts the command line in the Deno that was installed with it.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import process from "node:process";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";
import { denoFlags, denoPath } from "./installed/deno.js";

const CRASH_SIGNALS = ["SIGABRT", "SIGBUS", "SIGFPE", "SIGILL", "SIGKILL", "SIGSEGV", "SIGSYS", "SIGTRAP"];
/** On Windows a crash is an exit status with the two top bits set. So is Ctrl-C. */
const [FIRST_WINDOWS_CRASH, WINDOWS_CTRL_C] = [0xc0000000, 0xc000013a];
/** The flags whose value is a file that no decoder reads. */
const OTHER_FILES = /^(-o|--(output|identity|report|events|framemd5|script|json|junit|html|.*-file))$/;

function tellOfCrash(cause) {
  const args = process.argv.slice(2);
  const isInput = (argument, index) =>
    index > 0 && !OTHER_FILES.test(args[index - 1]) && (/^https?:/i.test(argument) || existsSync(argument));
  // A URL may hold a password or a token.
  const inputs = args.filter(isInput)
    .map((input) => input.replace(/^(https?:\/\/)(?:[^/]*@)?([^?#]*).*/is, "$1$2").replace(/\p{Cc}/gu, "?"));
  const reading = inputs.length > 0 ? ` while it read ${inputs.join(", ")}` : "";
  console.error(
    cause === "SIGKILL"
      ? `bioscope: It was killed (SIGKILL)${reading}, perhaps for lack of memory.`
      : `bioscope: Native code crashed (${cause})${reading}. This is a bug: please report it, with the input if you can.`,
  );
}

function end(code, signal) {
  const status = code >>> 0;
  if (CRASH_SIGNALS.includes(signal)) tellOfCrash(signal);
  if (status >= FIRST_WINDOWS_CRASH && status !== WINDOWS_CTRL_C) tellOfCrash(`0x${status.toString(16).toUpperCase()}`);
  process.exit(code ?? 128 + constants.signals[signal]);
}

// The shell script that installed/install.js makes of this file hands over here, when a signal has ended its run.
const ended = process.env.BIOSCOPE_ENDED;
if (ended) end(Number(ended), CRASH_SIGNALS.find((name) => constants.signals[name] === ended - 128));

const main = fileURLToPath(new URL("./installed/start.js", import.meta.url));
const child = spawn(denoPath(), ["run", ...denoFlags(process.argv[2]), main, ...process.argv.slice(2)], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});

// A terminal sends Ctrl-C to the child too. So does Windows with all its signals, and there `kill` ends a process at once.
const isWindows = process.platform === "win32";
const inTerminal = [0, 1, 2].some(isatty);
for (const signal of ["SIGINT", "SIGHUP", isWindows ? "SIGBREAK" : "SIGTERM"]) {
  process.on(signal, () => isWindows || (signal === "SIGINT" && inTerminal) || child.kill(signal));
}

child.on("error", (error) => {
  console.error(`bioscope: Deno cannot be started (${error.message}). Install Deno, or the npm package "deno".`);
  process.exit(1);
});
child.on("exit", end);
