// The first release's own code, from the repository's history.
import { join } from "node:path";
import { mustRun, ROOT, run } from "./run.ts";
import { installed } from "./system.ts";

const COMMIT = "4aba624";

/** A copy of the repository may lack its history. Define tests of that release only where it is there. */
export const HAS_FIRST_RELEASE = installed("git") &&
  (await run(["git", "cat-file", "-e", `${COMMIT}^{commit}`], { cwd: ROOT })).code === 0;

/** Writes that release into a folder, on today's packages. Gives a way to run one of its scripts. */
export async function firstRelease(path) {
  Deno.mkdirSync(path);
  const { bytes } = await mustRun(["git", "archive", COMMIT], { cwd: ROOT });
  await mustRun(["tar", "-x", "-C", path], { input: bytes });
  Deno.symlinkSync(join(ROOT, "node_modules"), join(path, "node_modules"));
  const deno = [Deno.execPath(), "run", "-A", "--no-lock", "--node-modules-dir=manual"];
  return (script, args, options) => run([...deno, join(path, script), ...args], options);
}
