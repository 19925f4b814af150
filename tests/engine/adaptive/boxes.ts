import { Buffer } from "node:buffer";

export function box(type, ...parts) {
  const bytes = Buffer.concat([Buffer.alloc(4), ...[type, ...parts].map((part) => Buffer.from(part, "latin1"))]);
  bytes.writeUInt32BE(bytes.length);
  return bytes;
}

export const words = (...values) =>
  Buffer.from(values.map((value) => value.toString(16).padStart(8, "0")).join(""), "hex");

export const ID3 = Buffer.from("ID3\x04\0\0\0\0\0\x13TXXX\0\0\0\x09\0\0\x03song\0One", "latin1");

/** The index of some parts, whose `start` and `duration` are whole seconds. A `nested` one starts with its own. */
export function sidx(parts) {
  const rows = parts.map(({ bytes, duration, nested }) => words(bytes.length + (nested ? 2 ** 31 : 0), duration, 0));
  return box("sidx", words(0, 1, 1, parts[0].start, 0, parts.length), ...rows);
}
