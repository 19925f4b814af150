// The fault cases beside the checkout: small inputs that once gave a wrong result, each with a check of its own.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, run } from "./support/run.ts";
import { skipShared } from "./support/shared.ts";
import { exists, installed, testWith } from "./support/system.ts";

const CASES = join(ROOT, "../shared/cases");
const PACKAGES = ["curl", "ffmpeg", "imagemagick", "pgbouncer", "postgresql", "python3-numpy", "xauth", "xvfb"];
const names = exists(CASES) ? [...Deno.readDirSync(CASES)].map(({ name }) => name).sort() : [];

if (names.length === 0) skipShared("each fault case gives its right value", "../shared/cases");
for (const name of names.filter((name) => exists(join(CASES, name, "check.sh")))) {
  const title = `the fault case ${name} gives its right value`;
  if (Deno.readTextFileSync(join(CASES, name, "check.sh")).includes("micromamba") && !installed("micromamba")) {
    skipShared(title, "micromamba");
    continue;
  }
  testWith(PACKAGES, title, async () => {
    const options = { cwd: ROOT, env: { DENO: Deno.execPath() }, timeoutSeconds: 330 };
    const { code, stdout, stderr } = await run(["bash", join(CASES, "run"), name], options);
    assert.equal(code, 0, stdout + stderr);
  });
}
