import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { assemble, type Carried, checkedPayload } from "./assemble.ts";
import { DECODER, PLAYER_FOLDER } from "./contents.ts";
import { dispatcherItems, folderOf } from "./dispatchers.ts";
import { writeFolder } from "./folder.ts";
import { requireXorriso, writeIso } from "./iso.ts";
import { copied, type Item } from "./item.ts";
import { autorunItem, launcherItems } from "./launchers.ts";
import type { BuildOptions, System } from "./options.ts";
import { Build } from "./output.ts";
import { runtimeFor, runtimeName } from "./packages.ts";
import type { Payload } from "./payload.ts";
import { readMe } from "./read-me.ts";
import { writeZip } from "./zip.ts";

/** What was made. */
export interface Carrier {
  readonly kind: "folder" | "zip" | "iso";
  readonly items: readonly Item[];
  /** The files at its top that viewers start. */
  readonly starts: readonly string[];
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

const isPayload = ({ part }: Item): boolean => part === "reels" || part === "extras";

/** One system's launchers, runtime and player. */
async function systemItems(options: BuildOptions, system: System, carried: Carried, build: Build): Promise<Item[]> {
  const { target } = system;
  const { name, reels, startScript, items } = await assemble(options, system, carried, build);
  const runtime = copied(`${PLAYER_FOLDER}/${runtimeName(target)}`, "runtime", await runtimeFor(target, build), true);
  const start = await startScript([runtime]);
  const decoder = items.find(({ path }) => path === DECODER)!;
  const launchers = launcherItems({ name, target, start, runtime, decoder, reels });
  return [...launchers, start, runtime, ...items.filter((item) => !isPayload(item))];
}

/** All of a carrier's files. Each reel is there once: as the web player's scripts if there is one, else as it is. */
async function gather(options: BuildOptions, payload: Payload, build: Build): Promise<Item[]> {
  const targets = options.systems.map(({ target }) => target);
  const folders = targets.length > 1 ? targets.map(folderOf) : undefined;
  const taken = payload.items.find(({ path }) => folders?.includes(path.toLowerCase().split("/")[0]));
  if (taken) {
    throw new BioscopeError(
      "usage",
      "name-taken",
      `${taken.source} cannot be ${taken.path} on the carrier: a player uses that folder.`,
    );
  }
  const web = options.web
    ? await (await import("./web/items.ts")).webItems(payload, options.player!.identity, build)
    : undefined;
  const items = folders ? dispatcherItems(targets) : [];
  for (const [index, system] of options.systems.entries()) {
    const own = await systemItems(options, system, { payload, shared: folders && "..", pageReels: web?.reels }, build);
    items.push(...own.map((item) => folders ? { ...item, path: `${folders[index]}/${item.path}` } : item));
  }
  const opens = targets.some(({ os }) => os === "windows") ? "play.cmd" : web?.items[0].path;
  return [
    ...web?.items ?? [],
    ...items,
    ...opens ? [autorunItem(payload.name, opens)] : [],
    await readMe(payload.name, targets, options.web),
    ...payload.items.filter(({ part }) => !web || part !== "reels"),
  ];
}

/** Writes reels and their player as a folder, or as a zip or an ISO if the output's name ends so. */
export async function makeCarrier(options: BuildOptions): Promise<Carrier> {
  const { output } = options;
  const kind = (/\.(zip|iso)$/i.exec(output)?.[1].toLowerCase() ?? "folder") as Carrier["kind"];
  if (kind === "iso") await requireXorriso();
  using build = new Build(options, { force: (kind === "folder" && isEmptyFolder(output)) || options.force });
  const payload = (await checkedPayload(options))!;
  const { name } = payload;
  const items = await gather(options, payload, build);
  const starts = items.map(({ path }) => path).filter((path) => /^(index\.html|play\.\w+)$/.test(path));

  await build.write(items, async (onBytes) => {
    if (kind === "folder") return await writeFolder(build.draft.createFolder(), items, onBytes);
    if (kind === "iso") return await writeIso(build.draft.path, items, name, build.scratch);
    using file = build.draft.createFile();
    await writeZip(file, items, onBytes);
  });
  return { kind, items, starts };
}
