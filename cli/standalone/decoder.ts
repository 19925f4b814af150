// In a bundle this takes the place of node-av's loader, which would search node_modules.
import { posix } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { loadNodeApiBridge, NODE_API_BRIDGE } from "../../platform/windows/node-api.ts";
import { DECODER } from "../../publish/carrier/contents.ts";
import type { BundleContext } from "./bundle-context.ts";
import { decoderError } from "./decoder-error.ts";

declare const BUNDLE: Pick<BundleContext, "url">;

const ownFile = (name: string): string => fileURLToPath(new URL(name, BUNDLE.url));

const addon = { exports: {} };
try {
  if (Deno.build.os === "windows") loadNodeApiBridge(ownFile(NODE_API_BRIDGE.name));
  process.dlopen(addon, ownFile(posix.basename(DECODER)));
} catch (error) {
  throw decoderError(error);
}

/** The addon's classes and functions. */
export const bindings: object = addon.exports;
