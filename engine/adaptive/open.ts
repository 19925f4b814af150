import { pathToFileURL } from "node:url";
import type { HttpClient } from "../source/http/client.ts";
import { FileSource } from "../source/file.ts";
import type { HttpOptions, Source } from "../source/source.ts";
import { WebSource } from "../source/web.ts";
import type { Work } from "../sync/clock.ts";
import { abortable } from "../util/abortable.ts";
import { concatBytes } from "../util/bytes.ts";
import { MAX_MANIFEST_BYTES } from "./limits.ts";
import { Fetcher } from "./load/fetcher.ts";
import { AddressGuard } from "./load/guard.ts";
import { checkSize, nameOf } from "./load/loader.ts";
import { type InputManifest, Origin } from "./load/origin.ts";
import { openManifest } from "./manifest/open-manifest.ts";
import type { Manifest } from "./manifest/presentation.ts";
import type { StreamOptions } from "./streaming.ts";
import { childController, idle } from "./waiting.ts";

const READ_BYTES = 1024 * 1024;

/** A manifest that has been read, and the means to fetch what it names. */
export interface Presentation {
  /** What messages call it. */
  readonly name: string;
  readonly manifest: Manifest;
  readonly fetcher: Fetcher;
  /** Fetching takes no time worth adapting to. */
  readonly instant: boolean;
  /** Gives up every request. */
  close(): void;
}

async function readInput(source: Source, options: HttpOptions, work: Work): Promise<InputManifest> {
  const remote = source instanceof WebSource ? source.remote : undefined;
  const onDisc = source instanceof FileSource && source.seekable;
  const url = remote?.url ?? (onDisc ? pathToFileURL(source.path) : new URL("input:/"));
  const limit = { url, maxBytes: MAX_MANIFEST_BYTES, purpose: "manifest" } as const;
  checkSize(source.size ?? 0, limit);
  const parts: Uint8Array[] = [];
  for (let offset = 0; offset < (source.size ?? Infinity);) {
    const part = await abortable(
      source.read(offset, Math.min(READ_BYTES, (source.size ?? Infinity) - offset), work),
      work.signal,
    );
    if (part.length === 0) break;
    parts.push(part);
    checkSize(offset += part.length, limit);
  }
  let own: Promise<HttpClient> | undefined;
  const client = async (): Promise<HttpClient> =>
    remote?.client ??
      await (own ??= import("../source/http/client.ts").then(({ HttpClient }) =>
        new HttpClient(undefined, { fetch: options.fetch })
      ));
  return { address: url, url, bytes: concatBytes(parts), client };
}

/** Reads the manifest in an open source, which stays open. Nothing is played, and no segment is fetched. */
export async function openPresentation(
  source: Source,
  options: StreamOptions & HttpOptions,
  work: Work,
): Promise<Presentation> {
  const { clock } = work;
  const input = await readInput(source, options, work);
  const origin = new Origin(input, new AddressGuard(options.allowNetwork === true, options.resolveHost), clock);
  let loader = options.wrapLoader?.(origin, clock) ?? origin;
  if (options.network) {
    const [{ Link }, { Trace }] = await Promise.all([import("./load/link.ts"), import("./load/trace.ts")]);
    loader = new Link(loader, new Trace(options.network), clock);
  }
  const lifetime = childController(work.signal);
  const fetcher = new Fetcher(loader, clock, lifetime.signal);
  fetcher.simulated = options.wrapLoader !== undefined;
  try {
    const manifest = await idle(work, openManifest(input.address, fetcher));
    const instant = !options.network && (clock.virtual || (input.url.protocol === "file:" && !options.allowNetwork));
    const name = input.url.protocol === "file:" ? source.name! : nameOf(input.url);
    return { name, manifest, fetcher, instant, close: () => lifetime.abort() };
  } catch (error) {
    lifetime.abort();
    throw error;
  }
}
