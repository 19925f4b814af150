// Makes what the installed command starts with: see cli/installed/.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { build } from "esbuild";
import { BUNDLED_COMMANDS } from "../cli/installed/commands.ts";
import { denoFlags } from "../cli/installed/deno.js";
import { Bundler } from "../publish/carrier/bundle.ts";
import { packageLicences } from "../publish/carrier/licences.ts";
import { supervised } from "../publish/carrier/shell.ts";
import { ROOT } from "./sources.ts";

/**
 * It has `$here` and `$deno`. Only a run that a signal has ended starts Node, whose launcher tells of crashes. With an
 * arena for each thread, glibc would hold 8 MiB more in playback.
 */
const LAUNCHER = `flags='${denoFlags().join(" ")}'
[ "$1" != play ] || { flags='${denoFlags("play").join(" ")}'; export MALLOC_ARENA_MAX="\${MALLOC_ARENA_MAX:-2}"; }
${supervised(`DENO_NO_UPDATE_CHECK=1 "$deno" run $flags "$here/installed/start.js" "$@"`)}
[ "$status" -le 128 ] || [ "$status" = 130 ] || BIOSCOPE_ENDED=$status node "$0" "$@"
exit "$status"
`;

/** The files, by their names in cli/installed/. */
export async function installedCommand(): Promise<Record<string, string>> {
  await using bundler = new Bundler([
    [/\/node-av\/dist\/lib\/binding\.js$/, join(ROOT, "cli/installed/decoder.ts")],
    [new RegExp(`/cli/commands/(?!(${BUNDLED_COMMANDS.join("|")})\\.ts$)[^/]*$`), null],
  ], true);
  const code = await bundler.inPieces(join(ROOT, "cli/main.ts"));
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, "cli/installed/start.ts")],
    define: { BUNDLE_HASH: JSON.stringify(createHash("sha256").update(code).digest("hex").slice(0, 16)) },
    absWorkingDir: ROOT,
    bundle: true,
    format: "esm",
    platform: "node",
    tsconfigRaw: {},
    write: false,
  });
  return {
    "bundle.txt": code,
    "bundle-licences.txt": packageLicences(bundler.inputs),
    "start.js": outputFiles[0].text,
    "launcher.sh": LAUNCHER,
  };
}
