import { printable } from "../platform/files/printable.ts";
import { writeAll } from "../platform/files/whole-output.ts";

function write(stream: Pick<Deno.FsFile, "writeSync">, text: string): void {
  try {
    writeAll(stream, new TextEncoder().encode(text));
  } catch (error) {
    // The reader has seen enough, as with `| head`.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

/** Prints a result on standard output. Control characters in it cannot reach the terminal. */
export function print(text: string): void {
  write(Deno.stdout, `${printable(text)}\n`);
}

/** Prints a value as JSON on standard output. */
export function printJson(value: unknown): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  print(JSON.stringify(value, null, 2).replace(/[\x7f-\x9f]/g, escape));
}

/** Prints progress, a warning or an error on standard error. */
export function note(text: string): void {
  write(Deno.stderr, `${printable(text)}\n`);
}
