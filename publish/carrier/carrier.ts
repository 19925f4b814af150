import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { assemble } from "./assemble.ts";
import { DECODER, PLAYER_FOLDER } from "./contents.ts";
import { writeFolder } from "./folder.ts";
import { requireXorriso, writeIso } from "./iso.ts";
import { copied, type Item } from "./item.ts";
import { launcherItems } from "./launchers.ts";
import type { BuildOptions } from "./options.ts";
import { Build } from "./output.ts";
import { runtimeFor, runtimeName } from "./packages.ts";
import { writeZip } from "./zip.ts";

/** What was made. */
export interface Carrier {
  readonly kind: "folder" | "zip" | "iso";
  readonly items: readonly Item[];
}

/** Whether an output is an empty folder. Throws for a folder that no other can take the place of. */
function isEmptyFolder(path: string): boolean {
  if (!existsSync(path) || !Deno.lstatSync(path).isDirectory) return false;
  const real = Deno.realPathSync(path);
  if (real === Deno.cwd() || real === dirname(real) || Deno.statSync(real).dev !== Deno.statSync(dirname(real)).dev) {
    const message = `${path} is a drive or the working folder. Name a new folder in it, such as ${
      join(path, "video")
    }.`;
    throw new BioscopeError("usage", "output-in-use", message);
  }
  return [...Deno.readDirSync(path)].length === 0;
}

/** Writes reels and their player as a folder, or as a zip or an ISO if the output's name ends so. */
export async function makeCarrier(options: BuildOptions): Promise<Carrier> {
  const { output, target } = options;
  const kind = (/\.(zip|iso)$/i.exec(output)?.[1].toLowerCase() ?? "folder") as Carrier["kind"];
  if (kind === "iso") await requireXorriso();
  using build = new Build(options, { force: (kind === "folder" && isEmptyFolder(output)) || options.force });
  const { name, reels, startScript, items: gathered } = await assemble(options, build);
  const runtime = copied(`${PLAYER_FOLDER}/${runtimeName(target)}`, "runtime", await runtimeFor(target, build), true);
  const start = await startScript([runtime]);
  const decoder = gathered.find(({ path }) => path === DECODER)!;
  const items = [...launcherItems({ name, target, start, runtime, decoder, reels }), start, runtime, ...gathered];

  await build.write(items, async (onBytes) => {
    if (kind === "folder") return await writeFolder(build.draft.createFolder(), items, onBytes);
    if (kind === "iso") return await writeIso(build.draft.path, items, name, build.scratch);
    using file = build.draft.createFile();
    await writeZip(file, items, onBytes);
  });
  return { kind, items };
}
