import { fileURLToPath } from "node:url";

async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await (await import("esbuild")).build({
    entryPoints: [fileURLToPath(new URL(entry, import.meta.url))],
    banner: { js: "/*! Bioscope, MIT licence */" },
    bundle: true,
    minify: true,
    target: "es2022",
    tsconfigRaw: {},
    write: false,
  });
  return outputFiles[0].text;
}

/** The script for a publisher's page, and that of the server's questionnaire. */
export default async function browserScripts(): Promise<{ control: string; form: string }> {
  return { control: await bundle("control-script.ts"), form: await bundle("form-script.ts") };
}
