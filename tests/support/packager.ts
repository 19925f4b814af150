import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { mustRun } from "./run.ts";

const SYSTEM = { linux: "linux", darwin: "osx", windows: "win" }[Deno.build.os];

/** The path of Shaka Packager. */
export const PACKAGER = join(
  dirname(createRequire(import.meta.resolve("shaka-packager")).resolve("./package.json")),
  `bin/packager-${SYSTEM}-${Deno.build.arch === "aarch64" ? "arm64" : "x64"}`,
);

/** Encrypts the first stream of a file, from its start unless the flags say otherwise. */
export const packageEncrypted = (input, output, keyId, key, ...flags) =>
  mustRun([
    PACKAGER,
    `in=${input},stream=0,output=${output}`,
    "--enable_raw_key_encryption",
    `--keys=label=:key_id=${keyId}:key=${key}`,
    "--clear_lead=0",
    // The default is random, and what a wrong key gives would differ from run to run.
    `--iv=${"5a".repeat(16)}`,
    ...flags,
  ]);
