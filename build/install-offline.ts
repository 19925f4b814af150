import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writePackage } from "./package.ts";
import { ROOT } from "./sources.ts";

/**
 * Installs the package in a folder as npm would, with no registry: it is packed, unpacked beside links to its
 * dependencies and no others, and its install script is run. Gives the package's folder.
 */
export async function installOffline(folder: string, declarations: Map<string, string>): Promise<string> {
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const [source, modules] = [join(folder, "source"), join(folder, "node_modules")];
  const installed = join(modules, "bioscope");
  for (const path of [source, modules]) rmSync(path, { recursive: true, force: true });
  await writePackage(join(source, "dist"), declarations);
  for (const name of ["package.json", "examples", "schemas"]) {
    cpSync(join(ROOT, name), join(source, name), { recursive: true });
  }
  const run = (cwd: string, ...[program, ...args]: string[]): void =>
    void execFileSync(program, args, { cwd, stdio: "pipe" });
  run(source, "npm", "pack", "--ignore-scripts", "--offline", "--no-update-notifier");
  mkdirSync(installed, { recursive: true });
  run(installed, "tar", "xzf", join(source, `bioscope-${manifest.version}.tgz`), "--strip-components=1");
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(realpathSync(join(ROOT, "node_modules", name)), join(modules, name));
  }
  // npm puts the decoder's binary at the top too, where the command looks first.
  symlinkSync(join(realpathSync(join(ROOT, "node_modules/node-av")), "../@seydx"), join(modules, "@seydx"));
  // The running Deno takes the place of the one that npm would install.
  const runtime = join(
    modules,
    `@deno/${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`,
  );
  for (const path of [runtime, join(modules, "deno")]) mkdirSync(path, { recursive: true });
  writeFileSync(join(modules, "deno/package.json"), "{}");
  symlinkSync(Deno.execPath(), join(runtime, "deno"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ dependencies: { bioscope: manifest.version } }));
  chmodSync(join(installed, manifest.bin.bioscope), 0o755);
  run(installed, "sh", "-c", manifest.scripts.postinstall);
  return installed;
}
