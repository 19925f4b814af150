import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import metadata from "../../deno.json" with { type: "json" };
import { Bundler, type Substitutes } from "../../publish/carrier/bundle.ts";
import { CODE } from "../../publish/carrier/contents.ts";
import { made } from "../../publish/carrier/item.ts";
import { packageLicences } from "../../publish/carrier/licences.ts";
import type { Kit } from "../../publish/carrier/options.ts";
import { targetNamed } from "../../publish/carrier/targets.ts";

const ENTRIES = { player: new URL("./player.ts", import.meta.url), all: new URL("../main.ts", import.meta.url) };
const SUBSTITUTES: Substitutes = [
  [/\/node-av\/dist\/lib\/binding\.js$/, fileURLToPath(new URL("./decoder.ts", import.meta.url))],
  [/\/standalone\/bundled-kit\.[jt]s$/, fileURLToPath(new URL("./stored-kit.ts", import.meta.url))],
];

function installedDecoder(): Kit["decoder"] {
  const library = import.meta.resolve("node-av/lib");
  const versionIn = (folder: string): string => JSON.parse(Deno.readTextFileSync(join(folder, "package.json"))).version;
  try {
    const path = createRequire(library).resolve(`${targetNamed().decoderPackage}/node-av.node`);
    return { path, version: versionIn(dirname(path)) };
  } catch {
    // On Windows node-av itself runs on another build, so this one may have been left out.
    return { version: versionIn(join(fileURLToPath(library), "../../..")) };
  }
}

async function kitOf(entry: URL): Promise<Kit> {
  await using bundler = new Bundler(SUBSTITUTES);
  const start = await bundler.whole(fileURLToPath(new URL("./start.ts", import.meta.url)));
  const code = await bundler.inPieces(fileURLToPath(entry));
  const codeHash = createHash("sha256").update(code).digest("hex");
  const items = [made(CODE, "player", code), ...await bundler.companions()];
  const licences = packageLicences(bundler.inputs);
  return { version: metadata.version, start, codeHash, items, licences, decoder: installedDecoder() };
}

/** The publisher's player. */
export function playerKit(): Promise<Kit> {
  return kitOf(ENTRIES.player);
}

/** The whole command line. It has no esbuild and no sources, so it takes a bundled player along. */
export async function commandLineKit(): Promise<Kit> {
  const { storedItems } = await import("./stored-kit.ts");
  const kit = await kitOf(ENTRIES.all);
  return { ...kit, items: [...kit.items, ...storedItems(await playerKit())] };
}
