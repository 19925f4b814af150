const MAX_FILE_BYTES = 64 * 1024;

/** A secret from its flag, or else from its file, or else from the environment. */
export async function secretOf(
  flag: string | undefined,
  file: string | undefined,
  variable: string,
): Promise<string | undefined> {
  if (flag !== undefined) return flag;
  if (file === undefined) return Deno.env.get(variable)?.trim() || undefined;
  const { readText } = await import("../platform/files/text.ts");
  return (await readText(file, MAX_FILE_BYTES)).text.trim();
}
