// A module named *.prebuilt.ts exports, as its default, an async function that makes something from our sources, such as
// a script for browsers. A checkout runs it when it is needed. The package and the executables hold only its result.
import { pathToFileURL } from "node:url";

/** Whether a source file is such a module. */
export function isPrebuilt(path: string): boolean {
  return path.endsWith(".prebuilt.ts");
}

/** The code that takes its place. The result must be fit for JSON. */
export async function prebuiltCode(path: string): Promise<string> {
  const { default: make } = await import(pathToFileURL(path).href);
  return `export default async () => (${JSON.stringify(await make())});\n`;
}
