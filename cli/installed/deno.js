import { createRequire } from "node:module";
import process from "node:process";
import { PLAYING_FLAG } from "../../platform/v8-flags.js";

/** The Deno that was installed with the package, or else the one on the PATH. */
export function denoPath() {
  const { platform, arch } = process;
  const file = platform === "win32" ? "deno.exe" : "deno";
  try {
    const fromDeno = createRequire(createRequire(import.meta.url).resolve("deno/package.json"));
    return fromDeno.resolve(`@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}/${file}`);
  } catch {
    // Optional dependencies were left out, or Deno itself is running this.
    return process.versions.deno ? process.execPath : "deno";
  }
}

/** How it runs a command. */
export const denoFlags = (command) => [
  "--allow-all",
  "--quiet",
  "--unstable-webgpu",
  "--no-config",
  "--no-lock",
  "--node-modules-dir=manual",
  ...command === "play" ? [PLAYING_FLAG] : [],
];
