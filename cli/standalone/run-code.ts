import { PIECE_MARK } from "../../publish/carrier/contents.ts";

/** Turns the source of a function into that function. */
export type Compiler = (source: string) => (...args: unknown[]) => unknown;

/** The first piece that starts so, without that start. */
function pieceOf(code: Uint8Array, heading: string): string {
  const textOf = (start: number, end: number): string => new TextDecoder().decode(code.subarray(start, end));
  for (let start = 0, end; start < code.length; start = end + 1) {
    end = code.indexOf(PIECE_MARK.charCodeAt(0), start);
    if (end < 0) end = code.length;
    if (textOf(start, start + heading.length) === heading) return textOf(start + heading.length, end);
  }
  throw new Error(`The bundle lacks ${heading}`);
}

/**
 * Runs what `Bundler.inPieces` has made, with `context` as its `BUNDLE`. The code is asked for again for each library,
 * so it need not stay in memory. The brackets around a function tell V8 to compile it at once, in one pass.
 */
export async function runCode(
  code: () => Uint8Array,
  context: object,
  compileMain: Compiler = globalThis.eval,
): Promise<void> {
  const source = (head: string, heading: string): string => `(${head}{"use strict";${pieceOf(code(), heading)}\n})`;
  const bundle = {
    ...context,
    library(name: string): unknown {
      const module = { exports: {} };
      globalThis.eval(source("function(BUNDLE,module,exports)", `${name}\n`))(bundle, module, module.exports);
      return module.exports;
    },
  };
  await compileMain(source("async function(BUNDLE)", ""))(bundle);
}
