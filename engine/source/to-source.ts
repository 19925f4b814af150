import { fileURLToPath } from "node:url";
import { BioscopeError } from "../errors.ts";
import { BytesSource } from "./bytes.ts";
import { FileSource } from "./file.ts";
import { HttpSource } from "./http.ts";
import type { Input, Source } from "./source.ts";
import { streamSource } from "./stream.ts";

/** A scheme has two letters or more, unlike a Windows drive, and slashes, unlike a name such as `Part:1.mp4`. */
const URL_START = /^\s*(?:([a-z][a-z0-9+.-]+):\/\/|(file):\/)/i;

function fromUrl(scheme: string, address: string): Source {
  if (!["file", "http", "https"].includes(scheme)) {
    const message = `${scheme}: addresses cannot be played. Give a file, or an http(s) URL.`;
    throw new BioscopeError("input", "unsupported-scheme", message);
  }
  try {
    const url = new URL(address);
    return scheme === "file" ? new FileSource(fileURLToPath(url)) : new HttpSource(url);
  } catch {
    // The address is not repeated, as it may hold a password.
    throw new BioscopeError("input", "invalid-url", `The ${scheme}: address is not a valid URL.`);
  }
}

/** The source for an input. It is not opened yet. */
export function toSource(input: Input): Source {
  if (input instanceof URL) return fromUrl(input.protocol.slice(0, -1), input.href);
  if (input instanceof Uint8Array) return new BytesSource(input);
  if (input instanceof ReadableStream) {
    return streamSource(input, input === Deno.stdin.readable ? "standard input" : "the stream");
  }
  if (typeof input === "string") {
    if (input === "") throw new BioscopeError("input", "not-found", "The input's name is empty.");
    const start = URL_START.exec(input);
    return start ? fromUrl((start[1] ?? start[2]).toLowerCase(), input) : new FileSource(input);
  }
  if (typeof input?.read === "function") return input;
  const message = "The input must be a path, a URL, a Uint8Array, a ReadableStream or a Source.";
  throw new BioscopeError("usage", "invalid-input", message);
}
