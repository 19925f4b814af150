import { BioscopeError } from "../../engine/errors.ts";

/** Reads `KID:KEY` as people copy it, into the key ID in lower-case hex and the key. `where` starts the error. */
export function parseCencKey(pair: string, where: string): [string, Uint8Array] {
  const parts = pair.toLowerCase().split(/[:=]/).map((part) => part.replace(/^\s*0x|[-{}\s]/g, ""));
  if (parts.length === 2 && parts.every((part) => /^[0-9a-f]{32}$/.test(part))) {
    return [parts[0], Uint8Array.fromHex(parts[1])];
  }
  // The text is not repeated, as most of it may be a key.
  throw new BioscopeError("usage", "invalid-key", `${where}: a key is KID:KEY, each 32 hex digits.`);
}
