import { PIECE_MARK } from "../../publish/carrier/contents.ts";

/** Turns the source of a function into that function. */
export type Compiler = (source: string) => (...args: unknown[]) => unknown;

/**
 * Runs what `Bundler.inPieces` has made, with `context` as its `BUNDLE`. The brackets around a function tell V8 to
 * compile it at once, in one pass.
 */
export async function runCode(
  code: Uint8Array,
  context: object,
  compileMain: Compiler = globalThis.eval,
): Promise<void> {
  const pieces: Uint8Array[] = [];
  for (let start = 0, end; start < code.length; start = end + 1) {
    end = code.indexOf(PIECE_MARK.charCodeAt(0), start);
    pieces.push(code.subarray(start, end < 0 ? end = code.length : end));
  }
  const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
  const source = (head: string, body: string): string => `(${head}{"use strict";${body}\n})`;
  const bundle = {
    ...context,
    library(name: string): unknown {
      const body = textOf(pieces.find((piece) => textOf(piece.subarray(0, name.length + 1)) === `${name}\n`)!).slice(
        name.length,
      );
      const module = { exports: {} };
      globalThis.eval(source("function(BUNDLE,module,exports)", body))(bundle, module, module.exports);
      return module.exports;
    },
  };
  await compileMain(source("async function(BUNDLE)", textOf(pieces[0])))(bundle);
}
