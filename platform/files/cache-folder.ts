/** The user's own cache folder, where nobody else can write. Undefined for a user with no home. */
export function cacheFolder(): string | undefined {
  const under = (variable: string, ...path: string[]): string | undefined => {
    const base = Deno.env.get(variable);
    // Loading node:path would slow the installed command's start.
    return base ? [base, ...path].join(Deno.build.os === "windows" ? "\\" : "/") : undefined;
  };
  if (Deno.build.os === "windows") return under("LOCALAPPDATA", "Bioscope", "cache");
  if (Deno.build.os === "darwin") return under("HOME", "Library", "Caches", "Bioscope");
  return under("XDG_CACHE_HOME", "bioscope") ?? under("HOME", ".cache", "bioscope");
}
