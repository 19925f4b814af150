// Runs the suites named as arguments, or all of them. Each file in suites/ exports `run`.
import { installOffline } from "../build/install-offline.ts";
import { BIOSCOPE, evalCommand, INSTALL_FOLDER } from "./measure.ts";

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
  const [deno, ...args] = evalCommand(program);
  const { success } = await new Deno.Command(deno, { args }).spawn().status;
  if (!success) Deno.exitCode = 1;
}
