// CI prepares the rigs while the other tests run. This waits for them, and takes the variables that they set.
import { mustRun, until } from "../support/run.ts";
import { exists } from "../support/system.ts";

const path = Deno.env.get("PENDING_RIGS");
if (path) {
  await until(() => exists(path), "the rigs", 900);
  const { stdout } = await mustRun(["bash", "-c", '. "$1"; env -0', "bash", path]);
  for (const [, name, value] of stdout.matchAll(/(?:^|\0)(\w+)=([^\0]*)/g)) {
    if (!Deno.env.has(name) && Deno.readTextFileSync(path).includes(` ${name}=`)) Deno.env.set(name, value);
  }
}
