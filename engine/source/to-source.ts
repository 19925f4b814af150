import { fileURLToPath } from "node:url";
import { BioscopeError } from "../errors.ts";
import { BlobSource, BytesSource } from "./bytes.ts";
import { FileSource } from "./file.ts";
import type { HttpOptions, Input, Source } from "./source.ts";
import { streamSource } from "./stream.ts";
import { WebSource } from "./web.ts";

/** A scheme has two letters or more, unlike a Windows drive, and slashes, unlike a name such as `Part:1.mp4`. */
const URL_START = /^\s*(?:([a-z][a-z0-9+.-]+):\/\/|(file):\/)/i;

function fromUrl(scheme: string, address: string, options: HttpOptions, request?: Request): Source {
  if (!["file", "http", "https"].includes(scheme)) {
    const message = `${scheme}: addresses cannot be played. Give a file, or an http(s) URL.`;
    throw new BioscopeError("input", "unsupported-scheme", message);
  }
  try {
    const url = new URL(address);
    return scheme === "file" ? new FileSource(fileURLToPath(url)) : new WebSource(request ?? url, options);
  } catch {
    // The address is not repeated, as it may hold a password.
    throw new BioscopeError("input", "invalid-url", `The ${scheme}: address is not a valid URL.`);
  }
}

/** The source for an input. It is not opened yet. */
export function toSource(input: Input, options: HttpOptions = {}): Source {
  if (input instanceof URL) return fromUrl(input.protocol.slice(0, -1), input.href, options);
  if (input instanceof Uint8Array) return new BytesSource(input);
  if (input instanceof ReadableStream) {
    return streamSource(input, input === Deno.stdin.readable ? "standard input" : "the stream");
  }
  if (typeof input === "string") {
    if (input === "") throw new BioscopeError("input", "not-found", "The input's name is empty.");
    const start = URL_START.exec(input);
    return start ? fromUrl((start[1] ?? start[2]).toLowerCase(), input, options) : new FileSource(input);
  }
  if (typeof (input as Source | undefined)?.read === "function") return input as Source;
  // These come last: naming `Request` or `Response` makes Deno load them.
  if (input instanceof Blob) return new BlobSource(input);
  if (input instanceof Request) return fromUrl(input.url.split(":", 1)[0], input.url, options, input);
  if (input instanceof Response) return new WebSource(input, options);
  const message =
    "The input must be a path, a URL, a Request, a Response, a Blob, a Uint8Array, a ReadableStream or a Source.";
  throw new BioscopeError("usage", "invalid-input", message);
}
