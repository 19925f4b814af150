/** The last name in a path of any system. */
export function fileName(path: string): string {
  return path.replace(/^.*[\\/]/s, "");
}
