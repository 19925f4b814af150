import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { packageLicences } from "../licences.ts";

/** The web player as one script, and the licences of the packages in it. */
export interface WebScript {
  readonly code: string;
  readonly licences: string;
}

const WEB = dirname(fileURLToPath(new URL("../../../player/web/mod.ts", import.meta.url)));
/** Only FFmpeg finds subtitles that are pictures, and closed captions. */
const NEVER_LOADED = /subtitles[\\/](pictures|cea608)\.ts$/;
const BANNER = "/*! Bioscope (MIT). It holds Mediabunny (MPL-2.0; source at https://github.com/Vanilagy/mediabunny), " +
  "and under the MIT licence noble, core-js, chardet and qrcode. */";

/** Bundles the web player. The result runs as a classic script and as a module. */
export default async function webScript(): Promise<WebScript> {
  const { outputFiles, metafile } = await (await import("esbuild")).build({
    stdin: { contents: 'import "./compat/built-ins.ts"; import "./mod.ts";', resolveDir: WEB },
    absWorkingDir: WEB,
    alias: { "iconv-lite": join(WEB, "compat/iconv.ts") },
    plugins: [{
      name: "browser",
      setup(build): void {
        build.onLoad({ filter: /engine[\\/]reel[\\/]crypto\.ts$/ }, () => (
          { contents: 'export * from "./compat/crypto.ts"', resolveDir: WEB }
        ));
        build.onLoad({ filter: NEVER_LOADED }, () => ({ contents: "" }));
      },
    }],
    banner: { js: BANNER },
    bundle: true,
    charset: "utf8",
    format: "iife",
    legalComments: "none",
    logLevel: "silent",
    metafile: true,
    minify: true,
    target: "es2022",
    tsconfigRaw: {},
    write: false,
  });
  const used = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, input]) => input.bytesInOutput > 0);
  // The byte order mark overrules the charset of whatever page or host has the script.
  return { code: `\ufeff${outputFiles[0].text}`, licences: packageLicences(used.map(([path]) => resolve(WEB, path))) };
}
