import type { Command } from "commander";
import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import { parseCencKey } from "../../platform/files/cenc-key.ts";
import { listFlag } from "../flags.ts";

/** The flags that give Common Encryption keys. */
export interface CencFlags {
  key?: string[];
  keyFile?: string;
}

/** Gives a command `--key` and `--key-file`. */
export function addCencFlags(command: Command): Command {
  return command
    .option("--key <KID:KEY>", "a Common Encryption key in hex; repeatable (or BIOSCOPE_KEYS)", listFlag)
    .option("--key-file <file>", "the same, one a line");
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
