import { BioscopeError } from "../../errors.ts";
import { manifestKindOf } from "../../demux/manifest-kind.ts";
import type { Fetcher } from "../load/fetcher.ts";
import { nameOf } from "../load/loader.ts";
import { HlsManifest } from "./hls.ts";
import type { Manifest } from "./presentation.ts";

/** Loads and reads a manifest. Its content tells which kind it is, never its name or its media type. */
export async function openManifest(url: URL, fetcher: Fetcher): Promise<Manifest> {
  const loaded = await fetcher.text({ reference: url.href, bases: [url], from: url });
  const kind = manifestKindOf(loaded.text);
  if (kind === "hls") return new HlsManifest(loaded, fetcher, url);
  if (kind === "dash") {
    // Loading code is real work, which takes no virtual time.
    const { DashManifest } = await import("./dash.ts").finally(fetcher.clock.hold());
    return await DashManifest.open(loaded, fetcher, url);
  }
  const what = loaded.text.trim() ? "is neither an HLS playlist nor a DASH manifest" : "is empty";
  throw new BioscopeError("input", "not-manifest", `${nameOf(url)} ${what}.`);
}
