import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { stop, transform } from "esbuild";
import { isPrebuilt, prebuiltCode } from "../platform/prebuilt.ts";
import webScript from "../publish/carrier/web/script.prebuilt.ts";
import { installedCommand } from "./installed-command.ts";
import { deno, filesIn, isBundledForWeb, publicModules, ROOT, shippedFiles, WEB_SCRIPT } from "./sources.ts";

/** Under its own name, Deno would take it for the package's configuration. */
const METADATA = "metadata.json";
const STAMP = ".stamp";

/** Points relative paths to our sources at what is made of them. */
function relink(code: string): string {
  return code.replace(/(["'`])(\.\.?\/[^"'`\n]*)\.ts\1/g, "$1$2.js$1")
    .replace(/(["'])((?:\.\.?\/)+)deno\.json\1/g, `$1$2${METADATA}$1`);
}

function write(path: string, content: string | Uint8Array): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content);
}

/** The declarations of the public modules and all that they refer to, by the path of their source. */
export async function declarations(denoFlags: string[] = []): Promise<Map<string, string>> {
  const folder = await Deno.makeTempDir({ prefix: "bioscope-types-" });
  try {
    const entries = publicModules().map(({ path }) => path);
    await deno("transpile", ...denoFlags, "--declaration", "--outdir", folder, ...entries);
    return new Map(
      filesIn(folder).filter((path) => path.endsWith(".d.ts")).map((path) => [
        path.replace(/\.d\.ts$/, ".ts"),
        // That line holds the path of the checkout.
        Deno.readTextFileSync(join(folder, path)).replace(/^\/\/\/ <amd-module .*\n/m, ""),
      ]),
    );
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Writes the package's code into a folder: a JavaScript file for each source, and the declarations. */
export async function writePackage(folder: string, types: Map<string, string>): Promise<void> {
  try {
    await Promise.all(
      shippedFiles().filter((path) => !isBundledForWeb(path)).map(async (path) => {
        const source = Deno.readFileSync(join(ROOT, path));
        if (!path.endsWith(".ts")) return write(join(folder, path), source);
        const text = isPrebuilt(path) ? await prebuiltCode(join(ROOT, path)) : source;
        const { code } = await transform(text, { loader: "ts", target: "esnext", sourcefile: path });
        write(join(folder, path.replace(/\.ts$/, ".js")), relink(code));
      }),
    );
    const { code } = await webScript();
    for (const path of ["player/web/mod.js", WEB_SCRIPT]) write(join(folder, path), code);
  } finally {
    await stop();
  }
  for (const [name, text] of Object.entries(await installedCommand())) {
    write(join(folder, "cli/installed", name), name === "start.js" ? relink(text) : text);
  }
  for (const [path, text] of types) write(join(folder, path.replace(/\.ts$/, ".d.ts")), relink(text));
  Deno.copyFileSync(join(ROOT, "deno.json"), join(folder, METADATA));
  Deno.copyFileSync(join(ROOT, "LICENSE"), join(folder, "LICENSE"));
}

/** Makes `dist/` anew, unless it was made from these very files: npm builds again for each `pack`. */
async function build(denoFlags: string[]): Promise<void> {
  const dist = join(ROOT, "dist");
  const hash = createHash("sha256");
  for (
    const path of [
      ...shippedFiles(),
      "deno.json",
      "LICENSE",
      "build/package.ts",
      "build/installed-command.ts",
      "build/sources.ts",
    ]
  ) {
    hash.update(`${path}\0`).update(Deno.readFileSync(join(ROOT, path)));
  }
  const stamp = hash.digest("hex");
  if (existsSync(join(dist, STAMP)) && Deno.readTextFileSync(join(dist, STAMP)) === stamp) return;
  const types = await declarations(denoFlags);
  if (existsSync(dist)) Deno.removeSync(dist, { recursive: true });
  await writePackage(dist, types);
  write(join(dist, STAMP), stamp);
}

if (import.meta.main) await build(Deno.args);
