import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { closest } from "../../engine/util/closest.ts";

/** Why a Windows path does not survive JSON, and what to do. */
export const BACKSLASH_ADVICE =
  "A single backslash starts an escape in JSON, which garbles Windows paths. In a path, write / or \\\\ for \\.";

/** In JSON, `videos\new.mp4` is valid, and has a line break where `\n` stood. */
function checkEscapes(typed: string): void {
  if (!/[\b\f\n\r\t]/.test(typed)) return;
  throw new Error(`${JSON.stringify(typed)} holds a control character. ${BACKSLASH_ADVICE}`);
}

function namesIn(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch {
    return [];
  }
}

/**
 * Where a path in a project or suite file leads. Backslashes are separators too, for projects written on Windows.
 * Throws a plain error for a path that JSON has garbled.
 */
export function projectPath(projectFile: string, typed: string): string {
  checkEscapes(typed);
  const path = typed.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(projectFile), path);
}

/**
 * Finds a file that a project names, as Windows and macOS would: whatever its letter case and Unicode form. Throws a
 * plain error that says why it cannot.
 */
export function findProjectFile(projectFile: string, typed: string): string {
  const literal = isAbsolute(typed) ? typed : join(dirname(projectFile), typed);
  if (existsSync(literal)) return literal;
  if (existsSync(projectPath(projectFile, typed))) return projectPath(projectFile, typed);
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
