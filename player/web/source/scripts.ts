/// <reference lib="dom" />
import { BioscopeError } from "../../../engine/errors.ts";
import { bytesInPart, decodePartText, PART_BYTES, PART_CALLBACK, partName } from "../../../protocol/script-parts.ts";
import type { Blocks } from "../../../engine/source/blocks.ts";

const PART_EVENT = "bioscopepart";

/** Runs a part's script. It gives the script's string, null if it has none, and undefined if it cannot be loaded. */
function runPart(url: URL): Promise<string | null | undefined> {
  // Through the script's element, so that two players, or two copies of this code, cannot take each other's parts.
  Object.assign(globalThis, {
    [PART_CALLBACK]: (detail: unknown) =>
      document.currentScript?.dispatchEvent(new CustomEvent(PART_EVENT, { detail })),
  });
  const script = document.createElement("script");
  return new Promise<string | null | undefined>((resolve) => {
    script.addEventListener(PART_EVENT, (event) => resolve(String((event as CustomEvent).detail)));
    script.onload = () => resolve(null);
    script.onerror = () => resolve(undefined);
    script.src = url.href;
    document.head.append(script);
  }).finally(() => script.remove());
}

/** A reel that a carrier holds as a folder of scripts. */
export class ScriptBlocks implements Blocks {
  readonly blockBytes = PART_BYTES;
  #failures = 0;
  #hasLoaded = false;

  constructor(private readonly folder: URL, readonly name: string, readonly size: number) {}

  async load(index: number): Promise<Uint8Array> {
    const url = this.#urlOf(index);
    const text = await runPart(url);
    const bytes = text && decodePartText(text, bytesInPart(index, this.size));
    this.#hasLoaded ||= text !== undefined;
    if (bytes) return bytes;
    this.#failures++;
    const file = url.pathname.split("/").slice(-3).join("/");
    if (text !== undefined) {
      throw new BioscopeError("damaged", "reel-damaged", `The file ${file} is damaged. Copy all the files again.`);
    }
    // Where the first part cannot be had again either, the disc or the connection has gone, and may come back.
    if (this.#hasLoaded && await runPart(this.#urlOf(0)) === undefined) {
      throw new BioscopeError(
        "input",
        url.protocol === "file:" ? "unreadable" : "connection-lost",
        `${file} cannot be read.`,
      );
    }
    const message = `The file ${file} is missing. If this came as a zip file, extract all of it first. ` +
      "Otherwise copy all the files again.";
    throw new BioscopeError("damaged", "part-missing", message);
  }

  /** After a failure the address is new, so that no cache answers. */
  #urlOf(index: number): URL {
    return new URL(partName(index) + (this.#failures > 0 ? `?${Date.now()}-${this.#failures}` : ""), this.folder);
  }
}
