import { fileURLToPath } from "node:url";
import { join } from "node:path";
import { exists } from "./system.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const BIOSCOPE = [Deno.execPath(), "run", "-A", join(ROOT, "cli/main.ts")];

/** The public corpus beside the checkout, or undefined. Define its tests through `shared.ts`. */
export const CORPUS = [join(ROOT, "../shared/corpus")].find(exists);

/** A folder that is removed on dispose. */
export function tempFolder() {
  const path = Deno.makeTempDirSync({ prefix: "bioscope-test-" });
  return {
    path,
    file: (...names) => join(path, ...names),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** Starts a program. `result` gives its exit code and output; it is killed on dispose, or after `timeoutSeconds`. */
export function start([command, ...args], { input, env, timeoutSeconds = 120, ...options } = {}) {
  const child = new Deno.Command(command, {
    args: args.map(String),
    // No build may ask an outside host for SDL2.
    env: { NO_COLOR: "1", BIOSCOPE_SDL_URL: "off", ...env },
    stdin: input === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  const kill = (signal = "SIGKILL") => {
    try {
      child.kill(signal);
    } catch { /* It has ended. */ }
  };
  const overdue = Promise.withResolvers();
  let timer = setTimeout(() => {
    kill();
    timer = setTimeout(() => overdue.reject(new Error(`Something that ${command} started outlived it`)), 10_000);
  }, timeoutSeconds * 1000);
  const fed = input === undefined ? undefined : new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const result = Promise.race([Promise.all([child.output(), fed]), overdue.promise]).then(
    ([{ code, signal, stdout, stderr }]) => {
      clearTimeout(timer);
      const decoder = new TextDecoder();
      return { code, signal, bytes: stdout, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
    },
  );
  return {
    pid: child.pid,
    kill,
    result,
    async [Symbol.asyncDispose]() {
      kill();
      await result;
    },
  };
}

export const run = (command, options) => start(command, options).result;

/** Runs the command line to its end. */
export const bioscope = (args, options) => run([...BIOSCOPE, ...args], options);

/** Runs a program that must succeed. */
export async function mustRun(command, options) {
  const result = await run(command, options);
  if (result.code !== 0) throw new Error(`${command.join(" ")} ended with ${result.code}:\n${result.stderr}`);
  return result;
}

/** Polls until `check` gives something truthy, and returns that. */
export async function until(check, what, timeoutSeconds = 30) {
  const deadline = performance.now() + timeoutSeconds * 1000;
  while (true) {
    const value = await check();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
