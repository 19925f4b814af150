import { BioscopeError } from "../../engine/errors.ts";
import { NODE_API_BRIDGE } from "../../platform/windows/node-api.ts";
import { DECODER, PLAYER_FOLDER } from "./contents.ts";
import { configurationOf } from "./decoder-libraries.ts";
import { copied, type Item, made } from "./item.ts";
import { nodeApiBridge } from "./node-api-bridge.ts";
import type { Kit } from "./options.ts";
import { fetchFile, type Fetching } from "./packages.ts";
import { peImports } from "./pe.ts";
import { isThisMachine, type Target } from "./targets.ts";

const ADDON_FILE = "node-av.node";

/** A decoder that may be handed out. */
export interface Decoder {
  readonly version: string;
  /** The options that its FFmpeg was built with. */
  readonly configuration?: string;
  /** The addon, and on Windows the library through which it calls the runtime. */
  readonly items: readonly Item[];
}

/** Gets a target's decoder. It refuses one that may not be redistributed. */
export async function decoderFor(target: Target, { version, path }: Kit["decoder"], build: Fetching): Promise<Decoder> {
  const source = isThisMachine(target) && path ||
    await fetchFile(target.decoderPackage, version, ADDON_FILE, build);
  const addon = copied(DECODER, "decoder", source);
  const configuration = await configurationOf(addon);
  if (configuration?.includes("--enable-nonfree")) {
    const message = `The FFmpeg in ${target.decoderPackage} ${version} was built with --enable-nonfree, and by ` +
      "FFmpeg's own terms may not be redistributed. Install a version of node-av that was built without it.";
    throw new BioscopeError("unavailable", "nonfree-decoder", message);
  }
  const imported = peImports(source, NODE_API_BRIDGE.name);
  if (imported.length === 0) return { version, configuration, items: [addon] };
  const bridge = made(`${PLAYER_FOLDER}/${NODE_API_BRIDGE.name}`, "decoder", nodeApiBridge(target.arch, imported));
  return { version, configuration, items: [bridge, addon] };
}
