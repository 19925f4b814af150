import { cacheFolder } from "../../platform/files/cache-folder.ts";
import type { Compiler } from "../standalone/run-code.ts";

function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    // Without a cache it only starts more slowly.
    return undefined;
  }
}

/** V8 does not check what it is given, and would crash at every start on a cache that the disc has damaged. */
function checksum(bytes: Uint8Array): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let sum = bytes.length;
  for (let index = 0; index < words.length; index++) sum = (Math.imul(sum, 31) + words[index]) | 0;
  return sum;
}

/** A cache file is the code, and then its checksum. */
function load(file: string): Uint8Array | undefined {
  const bytes = Deno.readFileSync(file);
  const code = bytes.subarray(0, -4);
  return new DataView(bytes.buffer).getInt32(code.length) === checksum(code) ? code : undefined;
}

/** Writes a file whole, and removes the caches that other releases have made under the same name. */
function store(folder: string, name: string, file: string, code: Uint8Array): void {
  Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const entry of Deno.readDirSync(folder)) {
    if (entry.name.startsWith(`${name}-`)) attempt(() => Deno.removeSync(`${folder}/${entry.name}`));
  }
  const draft = `${file}.${Deno.pid}`;
  const bytes = new Uint8Array(code.length + 4);
  bytes.set(code);
  new DataView(bytes.buffer).setInt32(code.length, checksum(bytes.subarray(0, -4)));
  Deno.writeFileSync(draft, bytes, { mode: 0o600 });
  Deno.renameSync(draft, file);
}

/**
 * Compiles a function with the code that an earlier run has left. The cache is made at the end of a run that went well,
 * and so holds every function which that run used. V8 knows a source only by its length, hence the `hash`.
 */
export function withCodeCache(source: string, name: string, hash: string): ReturnType<Compiler> {
  const { Script } = process.getBuiltinModule("node:vm");
  // A code cache is code, so it never goes where others can write.
  const folder = cacheFolder();
  const file = folder && `${folder}/${name}-${hash}-${Deno.version.v8}`;
  const cachedData = file ? attempt(() => load(file)) : undefined;
  const script = new Script(source, { cachedData });
  if (file && (!cachedData || script.cachedDataRejected) && !Deno.args.some((one) => /^(-h|--help)$/.test(one))) {
    addEventListener("unload", () => {
      if (Deno.exitCode === 0) attempt(() => store(folder, name, file, script.createCachedData()));
    });
  }
  return script.runInThisContext();
}
