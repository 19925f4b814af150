/// <reference lib="dom" />
import { decodeText } from "../../../platform/files/text.ts";
import type { ViewerStore } from "../../core/api.ts";
import type { Host } from "../../core/ports/host.ts";
import { storedQueue } from "./event-queue.ts";
import { takeSeat } from "./seat.ts";

/** A browser refuses to let larger requests outlive their page. */
const MOST_KEEPALIVE_BYTES = 16 * 1024;
const DOWNLOAD_MS = 60_000;

function openUrl(url: string): void {
  if (url.startsWith("mailto:")) {
    return Object.assign(document.createElement("a"), { href: url, target: "_blank" }).click();
  }
  const opened = open(url, "_blank");
  if (!opened) throw new Error("the browser has blocked the window");
  opened.opener = null;
}

/** The host port in a page. */
export function browserHost(store: ViewerStore): Host {
  return {
    language: navigator.language,
    eventQueue: (reelId) => Promise.resolve(storedQueue(reelId)),
    takeSeat: () => takeSeat(store),
    saveFile(stem, extension, content): Promise<string> {
      const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
      const download = `${stem}.${extension}`;
      Object.assign(document.createElement("a"), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
      return Promise.resolve(download);
    },
    decodeText: async (bytes) => (await decodeText(bytes)).text,
    // The last requests of a page that is closing free its seat, and bring its last events.
    fetch: (url, request) =>
      fetch(url, {
        ...request,
        // As plain text it needs no preflight, which a closing page could not wait for. The server reads it all the same.
        headers: {},
        credentials: "omit",
        referrerPolicy: "no-referrer",
        keepalive: String(request?.body).length < MOST_KEEPALIVE_BYTES,
      }),
    seemsOnline: () => navigator.onLine,
    openUrl,
    /** A page cannot read a file beside it on a disc, so the carrier's build checks its hash. */
    locate({ path }): Promise<string> {
      const steps = path.split(/[\\/]/);
      if (steps[0] === "" || steps.includes("..")) return Promise.reject(new Error("it is outside the carrier"));
      return Promise.resolve(new URL(steps.map(encodeURIComponent).join("/"), document.baseURI).href);
    },
  };
}
