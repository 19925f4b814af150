import { Buffer } from "node:buffer";
import { BioscopeError } from "../../errors.ts";
import { publicName } from "./address.ts";

const MAX_HEAD_BYTES = 64 * 1024;
/** The byte before a block of metadata gives its length in these units. */
const METADATA_UNIT_BYTES = 16;

/** Takes out the block of metadata that follows each `intervalBytes` of audio. */
function withoutMetadata(intervalBytes: number): TransformStream<Uint8Array, Uint8Array> {
  let [audioLeft, metadataLeft] = [intervalBytes, 0];
  return new TransformStream({
    transform(bytes, controller) {
      for (let at = 0; at < bytes.length;) {
        if (metadataLeft === 0 && audioLeft === 0) {
          [audioLeft, metadataLeft] = [intervalBytes, bytes[at++] * METADATA_UNIT_BYTES];
          continue;
        }
        const piece = bytes.subarray(at, at + (metadataLeft || audioLeft));
        at += piece.length;
        if (metadataLeft > 0) metadataLeft -= piece.length;
        else {
          audioLeft -= piece.length;
          controller.enqueue(piece);
        }
      }
    },
  });
}

/** Reads a SHOUTcast answer: HTTP/1.0 with `ICY` in place of the version. Undefined for anything else. */
export async function parseShoutcast(stream: ReadableStream<Uint8Array>): Promise<Response | undefined> {
  const reader = stream.getReader();
  let received = Buffer.alloc(0);
  let blankLine: RegExpExecArray | null = null;
  while (!blankLine && received.length < MAX_HEAD_BYTES) {
    const { value } = await reader.read();
    if (!value) break;
    received = Buffer.concat([received, value]);
    blankLine = /\r?\n\r?\n/.exec(received.toString("latin1", 0, MAX_HEAD_BYTES));
  }
  const [statusLine, ...lines] = blankLine?.input.slice(0, blankLine.index).split(/\r?\n/) ?? [""];
  const status = Number(/^ICY +(200|30[1237]|[45]\d\d)\b/.exec(statusLine)?.[1]);
  if (!blankLine || !status) return void await reader.cancel();
  const headers = new Headers();
  for (const line of lines) {
    const [, name, value] = /^([\w-]+):([^\0\r]*)$/.exec(line) ?? [];
    if (name) headers.append(name, value);
  }
  const rest = new Uint8Array(received.subarray(blankLine.index + blankLine[0].length));
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(rest),
    async pull(controller) {
      const { value } = await reader.read();
      value ? controller.enqueue(value) : controller.close();
    },
    cancel: () => reader.cancel(),
  });
  const intervalBytes = parseInt(headers.get("icy-metaint") ?? "");
  return new Response(intervalBytes > 0 ? body.pipeThrough(withoutMetadata(intervalBytes)) : body, { status, headers });
}

/** Asks a server whose status line `fetch` has refused. */
export async function fetchShoutcast(url: URL, headers: Headers, signal: AbortSignal): Promise<Response> {
  const secure = url.protocol === "https:";
  const address = { hostname: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || (secure ? 443 : 80)) };
  const connection = secure ? await Deno.connectTls(address) : await Deno.connect({ ...address, signal });
  const readable = connection.readable.pipeThrough(new TransformStream<Uint8Array, Uint8Array>(), { signal });
  // A server gives its status page to whatever calls itself a browser.
  const fields = { "host": url.host, "user-agent": "Bioscope", ...Object.fromEntries(headers) };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  const request = `GET ${url.pathname}${url.search} HTTP/1.0\r\n${lines.join("")}\r\n`;
  await connection.writable.getWriter().write(Buffer.from(request, "latin1"));
  const response = await parseShoutcast(readable);
  if (response) return response;
  throw new BioscopeError("input", "http-error", `${publicName(url)} cannot be read: the server does not speak HTTP.`);
}
