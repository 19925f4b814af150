import { PIECE_MARK } from "../../publish/carrier/contents.ts";

/** Turns the source of a function into that function. */
export type Compiler = (source: string) => (...args: unknown[]) => unknown;

/**
 * Runs what `Bundler.inPieces` has made, with `context` as its `BUNDLE`. The brackets around a function tell V8 to
 * compile it at once, in one pass.
 */
export async function runCode(code: string, context: object, compileMain: Compiler = globalThis.eval): Promise<void> {
  const [main, ...pieces] = code.split(PIECE_MARK);
  const source = (head: string, body: string): string => `(${head}{"use strict";${body}\n})`;
  const bundle = {
    ...context,
    library(name: string): unknown {
      const body = pieces.find((piece) => piece.startsWith(`${name}\n`))!.slice(name.length);
      const module = { exports: {} };
      globalThis.eval(source("function(BUNDLE,module,exports)", body))(bundle, module, module.exports);
      return module.exports;
    },
  };
  await compileMain(source("async function(BUNDLE)", main))(bundle);
}
