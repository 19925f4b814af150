import type { z } from "zod";
import { BioscopeError } from "../engine/errors.ts";
import { plainIssue } from "../platform/files/plain-issues.ts";

const LONGEST_REASON = 300;

/** A copy with numbers where they were wanted and stood in quotes, if any did. Shops' templates quote everything. */
function unquoted(value: unknown, issues: readonly z.core.$ZodIssue[]): unknown {
  let copy: unknown;
  for (const issue of issues) {
    if (issue.code !== "invalid_type" || issue.expected !== "number" || issue.path.length === 0) continue;
    type Holder = Record<PropertyKey, unknown>;
    const holderIn = (root: unknown): Holder =>
      issue.path.slice(0, -1).reduce((at, key) => at[key] as Holder, root as Holder);
    const given = holderIn(value)?.[issue.path.at(-1)!];
    // "1.000" may well mean a thousand.
    if (typeof given !== "string" || !/^-?\d+(\.\d+)?$/.test(given) || /^[1-9]\d{0,2}\.\d{3}$/.test(given)) continue;
    holderIn(copy ??= structuredClone(value))[issue.path.at(-1)!] = Number(given);
  }
  return copy;
}

/** Gives outside data its type, or throws `invalid-request`, which names the first field that is wrong. */
export function checked<T>(shape: z.ZodType<T>, value: unknown): T {
  let result = shape.safeParse(value, { error: plainIssue });
  const mended = result.error && unquoted(value, result.error.issues);
  if (mended) result = shape.safeParse(mended, { error: plainIssue });
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const reason = path.length > 0 ? `${path.join(".")}: ${message}` : message;
  throw new BioscopeError("usage", "invalid-request", `${reason.slice(0, LONGEST_REASON)}.`);
}
