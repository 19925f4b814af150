import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { RULES } from "../../engine/adaptive/abr/adaptation.ts";
import { readError } from "../../engine/source/file-error.ts";
import { findProjectFile } from "../../platform/files/paths.ts";
import type { CheckedCase } from "./schema.ts";

const BUILT_IN_RULES: readonly string[] = [...RULES.keys()];
/** What lies in a folder of traces and is none. */
const NOT_A_TRACE = /^\.|^(readme|licen[cs]e|copying|notice)\b|\.md$|^(thumbs\.db|desktop\.ini)$/i;

/** A built-in rule's name, or the whole path of a module. Throws a plain error for anything else. */
export function findRule(suiteFile: string, typed: string): string {
  const name = typed.trim().toLowerCase();
  if (BUILT_IN_RULES.includes(name)) return name;
  if (/[./\\]/.test(typed)) return resolve(findProjectFile(suiteFile, typed));
  throw new Error(`"${typed}" is no adaptation rule. Give ${BUILT_IN_RULES.join(", ")}, or the path of a module.`);
}

/** The names and paths of the traces in a folder; undefined where the case names no folder. */
export function tracesOf({ conditions }: CheckedCase, suiteFile: string): { name: string; path: string }[] | undefined {
  if (typeof conditions?.network !== "string") return undefined;
  const folder = resolve(findProjectFile(suiteFile, conditions.network));
  if (!statSync(folder).isDirectory()) return undefined;
  let names: string[];
  try {
    names = Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch (error) {
    throw readError(conditions.network, error);
  }
  const traces = names.filter((name) => !NOT_A_TRACE.test(name)).sort().map((name) => ({
    name,
    path: join(folder, name),
  }))
    .filter(({ path }) => existsSync(path) && statSync(path).isFile());
  if (traces.length === 0) throw new Error(`the folder ${conditions.network} holds no traces.`);
  return traces;
}

/** The rules that a case compares. One that names none compares the built-in ones, unless its rendition is fixed. */
export function rulesOf({ abr, rendition = "auto" }: CheckedCase): readonly string[] {
  return typeof abr === "string" ? [abr] : abr ?? BUILT_IN_RULES.slice(0, rendition === "auto" ? undefined : 1);
}
