import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import { parseCencKey } from "../../platform/files/cenc-key.ts";

/** The flags of `play` that give Common Encryption keys. */
export interface CencFlags {
  key?: string[];
  keyFile?: string;
}

/** The Common Encryption keys from the environment, the key file and the flags. */
export async function cencKeys({ key = [], keyFile }: CencFlags): Promise<KeyProvider> {
  const fromEnvironment = Deno.env.get("BIOSCOPE_KEYS")?.split(/[\s,;]+/).filter(Boolean) ?? [];
  const lines = keyFile
    ? (await (await import("../../platform/files/text.ts")).readText(keyFile)).text.split("\n")
    : [];
  const keys = new Map([
    ...fromEnvironment.map((pair) => parseCencKey(pair, "BIOSCOPE_KEYS")),
    ...lines.map((line) => line.replace(/#.*/, "").trim())
      .flatMap((line, index) => line ? [parseCencKey(line, `${keyFile}, line ${index + 1}`)] : []),
    ...key.map((pair) => parseCencKey(pair, "--key")),
  ]);
  return { getKey: (request) => request.type === "cenc" ? keys.get(request.keyId) : undefined };
}
