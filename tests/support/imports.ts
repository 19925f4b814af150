import { build } from "esbuild";
import { ROOT } from "../../build/sources.ts";

/** Bundles files of the checkout, leaving packages out. */
export const bundled = (entryPoints, options) =>
  build({
    entryPoints,
    absWorkingDir: ROOT,
    outdir: "unwritten",
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    packages: "external",
    metafile: true,
    treeShaking: false,
    logLevel: "silent",
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
    ...options,
  });

/** The files and packages that some files load when they run, at once or later. */
export async function runtimeClosure(paths) {
  const { inputs } = (await bundled(paths)).metafile;
  const packages = Object.values(inputs).flatMap(({ imports }) => imports.filter(({ external }) => external));
  return [...new Set([...Object.keys(inputs), ...packages.map(({ path }) => path)])].filter((path) =>
    path !== "<runtime>"
  );
}
