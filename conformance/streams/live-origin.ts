import { Fetcher } from "../../engine/adaptive/load/fetcher.ts";
import type { Loaded, Loader, LoadRequest } from "../../engine/adaptive/load/loader.ts";
import { readTags } from "../../engine/adaptive/manifest/hls-tags.ts";
import { manifestKindOf, manifestText } from "../../engine/demux/manifest-kind.ts";
import { type Clock, sleep } from "../../engine/sync/clock.ts";
import { utf8 } from "../../engine/util/bytes.ts";
import type { LiveConditions } from "../suite/stream-schema.ts";
import { type Broadcast, EPOCH_SECONDS, type LiveWriter } from "./broadcast.ts";
import { liveMpd } from "./live-dash.ts";
import { livePlaylist } from "./live-hls.ts";

const AGE_SECONDS = 20;
const WINDOW_SECONDS = 60;

/** Serves an on-demand stream as a live one that follows the clock. Only its manifests change. */
export class LiveOrigin implements Loader {
  readonly #broadcast: Broadcast;
  readonly #manifests = new Map<string, { url: URL; write: LiveWriter }>();
  /** Those of the multivariant playlist, which its media playlists may import. */
  #variables: ReadonlyMap<string, string> | undefined;

  constructor(private readonly origin: Loader, private readonly clock: Clock, conditions: LiveConditions) {
    const { age = AGE_SECONDS, window = WINDOW_SECONDS, loops = 1 } = conditions;
    this.#broadcast = { ageSeconds: age, windowSeconds: window, loops };
  }

  wallSeconds(): number {
    return EPOCH_SECONDS + this.#broadcast.ageSeconds + this.clock.now();
  }

  async load(asked: LoadRequest): Promise<Loaded> {
    // What lies behind is on demand, so no real time need pass.
    const request = { ...asked, live: false };
    if (request.purpose !== "manifest") return await this.origin.load(request);
    let manifest = this.#manifests.get(request.url.href);
    if (manifest) await sleep(this.clock, 0, request.signal);
    else this.#manifests.set(request.url.href, manifest = await this.#read(request));
    return { url: manifest.url, bytes: utf8(manifest.write(this.#broadcast.ageSeconds + this.clock.now())) };
  }

  async #read(request: LoadRequest): Promise<{ url: URL; write: LiveWriter }> {
    const { url, bytes } = await this.origin.load(request);
    const text = manifestText(bytes);
    if (manifestKindOf(text) === "dash") {
      const fetcher = new Fetcher(this.origin, this.clock, request.signal);
      return { url, write: await liveMpd({ text, url }, fetcher, this.#broadcast) };
    }
    const { tags, variables } = readTags(text, url, this.#variables);
    if (!tags.some(({ name }) => name === "STREAM-INF")) {
      return { url, write: livePlaylist(tags, url, this.#broadcast) };
    }
    this.#variables = variables;
    return { url, write: () => text };
  }
}
