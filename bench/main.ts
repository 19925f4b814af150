// Runs the suites named as arguments, or all of them. Each file in suites/ exports `run`.
import { fileURLToPath } from "node:url";
import { installOffline } from "../build/install-offline.ts";
import { BIOSCOPE, INSTALL_FOLDER } from "./measure.ts";

const known = [...Deno.readDirSync(new URL("suites", import.meta.url))]
  .filter((entry) => entry.isFile)
  .map((entry) => entry.name.replace(/\.ts$/, ""))
  .sort();
const unknown = Deno.args.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are: ${known.join(", ")}.`);
  Deno.exit(2);
}
await installOffline(INSTALL_FOLDER, new Map());
// As npm does for a package's command.
await Deno.chmod(BIOSCOPE[0], 0o755);
for (const name of Deno.args.length > 0 ? Deno.args : known) {
  console.log(`\n## ${name}`);
  // Some suites measure their own process, which must not hold what the ones before have left.
  const program = `await (await import(${JSON.stringify(import.meta.resolve(`./suites/${name}.ts`))})).run();`;
  const config = fileURLToPath(new URL("../deno.json", import.meta.url));
  const { success } = await new Deno.Command(Deno.execPath(), { args: ["eval", "--config", config, program] }).spawn()
    .status;
  if (!success) Deno.exitCode = 1;
}
