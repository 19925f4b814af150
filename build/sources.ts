import { join } from "node:path";
import { fileURLToPath } from "node:url";
import metadata from "../deno.json" with { type: "json" };

/** The checkout. */
export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

const NOT_SHIPPED = new Set(["bench", "build", "dist", "docs", "examples", "node_modules", "schemas", "tests"]);

/** The paths of the files below a folder, from that folder, with `/` between names and in a fixed order. */
export function filesIn(folder: string, skip: (path: string) => boolean = () => false, prefix = ""): string[] {
  return [...Deno.readDirSync(join(folder, prefix))].flatMap(({ name, isDirectory }) => {
    const path = prefix + name;
    if (name.startsWith(".") || skip(path)) return [];
    return isDirectory ? filesIn(folder, skip, `${path}/`) : path;
  }).sort();
}

/** The files that the package is made from: `mod.ts`, and everything in the product's folders. */
export function shippedFiles(): string[] {
  return filesIn(ROOT, (path) => NOT_SHIPPED.has(path)).filter((path) => path === "mod.ts" || path.includes("/"));
}

/** The web player as one classic script, in the package's code folder. */
export const WEB_SCRIPT = "bioscope-player.js";

/** Whether the package holds a source file only within the web player's bundle. */
export function isBundledForWeb(path: string): boolean {
  return path.startsWith("player/web/");
}

/** The public modules: the name that each is imported by, and its file. */
export function publicModules(): { name: string; path: string }[] {
  return shippedFiles().flatMap((path) =>
    Object.entries(metadata.exports).filter(([, file]) => file === `./${path}`)
      .map(([subpath]) => ({ name: metadata.name + subpath.slice(1), path }))
  ).sort((a, b) => a.name < b.name ? -1 : 1);
}

/** Runs this Deno in the checkout, and gives what it prints. It must succeed. */
export async function deno(...args: string[]): Promise<string> {
  const output = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env: { NO_COLOR: "1" } }).output();
  if (!output.success) throw new Error(`deno ${args[0]} failed:\n${new TextDecoder().decode(output.stderr)}`);
  return new TextDecoder().decode(output.stdout);
}
