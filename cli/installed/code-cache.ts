import type { Compiler } from "../standalone/run-code.ts";

/** The user's own cache folder. A code cache is code, so it never goes where others can write. */
function cacheFolder(): string | undefined {
  const under = (variable: string, path: string): string | undefined => {
    const base = Deno.env.get(variable);
    return base && `${base}/${path}`;
  };
  if (Deno.build.os === "windows") return under("LOCALAPPDATA", "Bioscope/cache");
  if (Deno.build.os === "darwin") return under("HOME", "Library/Caches/Bioscope");
  return under("XDG_CACHE_HOME", "bioscope") || under("HOME", ".cache/bioscope");
}

function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    // Without a cache it only starts more slowly.
    return undefined;
  }
}

/** Writes a file whole, and removes the caches that other releases have made under the same name. */
function store(folder: string, name: string, file: string, bytes: Uint8Array): void {
  Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const entry of Deno.readDirSync(folder)) {
    if (entry.name.startsWith(`${name}-`)) attempt(() => Deno.removeSync(`${folder}/${entry.name}`));
  }
  const draft = `${file}.${Deno.pid}`;
  // V8 does not check what it is given, so a power cut must not leave half of it.
  Deno.writeFileSync(draft, bytes, { mode: 0o600 });
  using written = Deno.openSync(draft, { write: true });
  written.syncDataSync();
  Deno.renameSync(draft, file);
}

/**
 * Compiles a function with the code that an earlier run has left. The cache is made at the end of a run that went well,
 * and so holds every function which that run used. V8 knows a source only by its length, hence the `hash`.
 */
export function withCodeCache(source: string, name: string, hash: string): ReturnType<Compiler> {
  const { Script } = process.getBuiltinModule("node:vm");
  const folder = cacheFolder();
  const file = folder && `${folder}/${name}-${hash}-${Deno.version.v8}`;
  const cachedData = file ? attempt(() => Deno.readFileSync(file)) : undefined;
  const script = new Script(source, { cachedData });
  if (file && (!cachedData || script.cachedDataRejected) && !Deno.args.some((one) => /^(-h|--help)$/.test(one))) {
    addEventListener("unload", () => {
      if (Deno.exitCode === 0) attempt(() => store(folder, name, file, script.createCachedData()));
    });
  }
  return script.runInThisContext();
}
