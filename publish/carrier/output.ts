import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { resolve, sep } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { discardOrphans, Draft, type OutputOptions, writeAll, writeError } from "../../platform/files/whole-output.ts";
import { type Item, type OnBytes, piecesOf, totalBytes } from "./item.ts";
import type { BuildOptions } from "./options.ts";
import type { Fetching } from "./packages.ts";

const withSeparator = (path: string): string => Deno.realPathSync(path).replace(/[\\/]?$/, sep);

/** Refuses an output that would take the place of one of these, or of a folder that holds one. */
export function checkOutput(output: string, inputs: readonly string[]): void {
  if (!existsSync(output)) return;
  const place = withSeparator(output);
  const lost = [...inputs, Deno.cwd(), homedir()].find((path) =>
    existsSync(path) && withSeparator(path).startsWith(place)
  );
  if (lost === undefined) return;
  throw new BioscopeError("usage", "output-is-input", `Writing ${output} would destroy ${lost}. Give another name.`);
}

/** An output under construction, with a scratch folder beside it. Disposing it removes all that was not committed. */
export class Build implements Fetching, Disposable {
  readonly draft: Draft;
  readonly scratch: string;
  readonly onNotice: (text: string) => void;
  readonly #scratch: Draft;

  constructor(private readonly options: BuildOptions, { force = options.force, mode }: OutputOptions = {}) {
    this.onNotice = options.onNotice;
    discardOrphans(options.output);
    this.draft = new Draft(options.output, { force, mode });
    this.#scratch = new Draft(options.output, { force: true });
    this.scratch = resolve(this.#scratch.createFolder());
  }

  /** Runs the step that writes these items into the draft, and puts the draft in its place. */
  async write(items: readonly Item[], step: (onBytes: OnBytes) => Promise<void>): Promise<void> {
    const total = totalBytes(items);
    let done = 0;
    try {
      await step((bytes) => this.options.onProgress("writing", Math.min(1, (done += bytes) / total)));
    } catch (error) {
      throw writeError(this.options.output, error);
    }
    this.draft.commit();
  }

  [Symbol.dispose](): void {
    using _draft = this.draft, _scratch = this.#scratch;
  }
}

/** Writes an item's content at a file's position. */
export async function append(file: Deno.FsFile, item: Item, onBytes: OnBytes): Promise<void> {
  for await (const piece of piecesOf(item)) {
    writeAll(file, piece);
    onBytes(piece.length);
  }
}
