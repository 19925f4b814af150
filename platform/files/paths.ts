import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { closest } from "../../engine/util/closest.ts";

function namesIn(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch {
    return [];
  }
}

/** Where a path in a project or suite file leads. Backslashes are separators too, for projects written on Windows. */
export function projectPath(projectFile: string, typed: string): string {
  const path = typed.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(projectFile), path);
}

/**
 * Finds a file that a project names, as Windows and macOS would: whatever its letter case and Unicode form. Throws a
 * plain error that says why it cannot.
 */
export function findProjectFile(projectFile: string, typed: string): string {
  const exact = [isAbsolute(typed) ? typed : join(dirname(projectFile), typed), projectPath(projectFile, typed)];
  const found = exact.find((path) => existsSync(path));
  if (found) return found;
  if (/^[a-z]:[\\/]/i.test(typed)) {
    throw new Error(`"${typed}" does not exist. Give the path from this file's folder.`);
  }
  const plain = (name: string): string => name.normalize().toLowerCase();
  const steps = typed.trim().split(/[\\/]/);
  return steps.reduce((folder, step) => {
    if (existsSync(join(folder, step))) return join(folder, step);
    const names = namesIn(folder);
    const alike = names.filter((name) => plain(name) === plain(step));
    if (alike.length === 1) return join(folder, alike[0]);
    if (alike.length > 1) throw new Error(`"${step}" could be ${alike.join(" or ")}. Spell it exactly.`);
    const meant = closest(step, names);
    throw new Error(`"${typed}" does not exist.${meant ? ` Did you mean "${meant}" for "${step}"?` : ""}`);
  }, steps[0] === "" ? "/" : dirname(projectFile));
}
