// The browser scripts are kept as strings because a compiled Bioscope has no esbuild.
import { fileURLToPath } from "node:url";
import { build, stop } from "esbuild";

const SCRIPTS = { CONTROL_SCRIPT: "control-script.ts", FORM_SCRIPT: "form-script.ts" };
const here = (name: string): string => fileURLToPath(new URL(`../audience/browser/${name}`, import.meta.url));

/** What server/browser/bundles.ts should hold. */
export async function bundlesSource(): Promise<string> {
  const lines = ["// deno-fmt-ignore-file", "// Made by `deno task generate`."];
  try {
    for (const [name, entry] of Object.entries(SCRIPTS)) {
      const { outputFiles } = await build({
        entryPoints: [here(entry)],
        banner: { js: "/*! Bioscope, MIT licence */" },
        bundle: true,
        minify: true,
        target: "es2022",
        write: false,
      });
      lines.push(`export const ${name}: string = ${JSON.stringify(outputFiles[0].text)};`);
    }
  } finally {
    await stop();
  }
  return `${lines.join("\n")}\n`;
}
