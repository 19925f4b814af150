// In the compiled command line this takes the place of bundled-kit.ts.
import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { DECODER, PLAYER_FOLDER } from "../../publish/carrier/contents.ts";
import { copied, type Item, made } from "../../publish/carrier/item.ts";
import type { Kit } from "../../publish/carrier/options.ts";
import type { BundleContext } from "./bundle-context.ts";
import { findDamage } from "./own-files.ts";

declare const BUNDLE: BundleContext;

const FOLDER = `${PLAYER_FOLDER}/kit`;
const INDEX = `${FOLDER}/kit.json`;

/** The files that keep a player for later. */
export function storedItems({ items, decoder, ...rest }: Kit): Item[] {
  const index = { ...rest, paths: items.map(({ path }) => path), decoderVersion: decoder.version };
  const moved = items.map((item) => ({ ...item, path: `${FOLDER}/${item.path}` }));
  return [made(INDEX, "player", JSON.stringify(index)), ...moved];
}

/** The player that was kept. */
export async function playerKit(): Promise<Kit> {
  const { root, contents } = BUNDLE;
  const damage = await findDamage(BUNDLE, contents.own);
  if (damage) throw damage;
  const { paths, decoderVersion, ...rest } = JSON.parse(Deno.readTextFileSync(join(root, INDEX)));
  const items = paths.map((path: string) => copied(path, "player", join(root, FOLDER, path)));
  return { ...rest, items, decoder: { version: decoderVersion, path: join(root, DECODER) } };
}

/** The command line cannot be bundled again from inside itself. */
export function commandLineKit(): Promise<Kit> {
  const message = "This is the compiled command line already: copy it, or name the reels to make a player for.";
  return Promise.reject(new BioscopeError("usage", "compiled-already", message));
}
