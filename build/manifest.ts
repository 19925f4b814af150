import { join } from "node:path";
import metadata from "../deno.json" with { type: "json" };
import { isBundledForWeb, ROOT, shippedFiles, WEB_SCRIPT } from "./sources.ts";

/** package.json, with its version, exports and dependencies taken from deno.json and the sources. */
export function packageManifest(): Record<string, unknown> {
  const codeOf = (paths: string[] = []): string =>
    paths.map((path) => Deno.readTextFileSync(join(ROOT, path))).join("\n");
  const files = Object.groupBy(
    [...shippedFiles(), "build/package.ts"],
    (path) => isBundledForWeb(path) ? "web" : "other",
  );
  const [code, webCode] = [codeOf(files.other), codeOf(files.web)];
  const versions = Object.entries(metadata.imports).map(([name, specifier]) => [name, specifier.split("@").at(-1)!]);
  const isTypes = (name: string): boolean => name.startsWith("@types/");
  const isUsed = (name: string, text = code): boolean => text.includes(`"${name}"`) || text.includes(`"${name}/`);
  const exports = Object.entries(metadata.exports).map(([subpath, file]) => {
    const stem = `./dist/${file.slice("./".length, -".ts".length)}`;
    return [subpath, { types: `${stem}.d.ts`, default: `${stem}.js` }];
  });
  const written = JSON.parse(Deno.readTextFileSync(join(ROOT, "package.json")));
  return {
    ...written,
    version: metadata.version,
    exports: {
      ...Object.fromEntries(exports),
      [`./${WEB_SCRIPT}`]: `./dist/${WEB_SCRIPT}`,
      "./schemas/*": "./schemas/*",
      "./package.json": "./package.json",
    },
    dependencies: Object.fromEntries(versions.filter(([name]) => isUsed(name) && !isTypes(name))),
    // An install from git makes the declarations and the web player, with only what this file lists.
    devDependencies: Object.fromEntries(
      versions.filter(([name]) => isTypes(name) || (isUsed(name, webCode) && !isUsed(name))),
    ),
  };
}
