// In the installed command's bundle this takes the place of node-av's loader, which starts Node's module system.
import { fileURLToPath } from "node:url";

declare const BUNDLE: { resolve(name: string): string };

function load(): object {
  try {
    const addon = { exports: {} };
    const url = BUNDLE.resolve(`@seydx/node-av-${process.platform}-${process.arch}/node-av.node`);
    process.dlopen(addon, fileURLToPath(url));
    return addon.exports;
  } catch {
    // That loader knows the other places, and tells why none will do.
    return process.getBuiltinModule("node:module").createRequire(BUNDLE.resolve("node-av/lib"))("./binding.js")
      .bindings;
  }
}

/** The addon's classes and functions. */
export const bindings: object = load();
