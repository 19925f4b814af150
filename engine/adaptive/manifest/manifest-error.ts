import { BioscopeError } from "../../errors.ts";
import { nameOf } from "../load/loader.ts";

/** Says what is wrong at a line of a manifest. Never quote an address in `what`: it may hold a secret. */
export function manifestError(url: URL, line: number, what: string, code = "invalid-manifest"): BioscopeError {
  return new BioscopeError("input", code, `${nameOf(url)}, line ${line}: ${what}.`);
}

/** Says that a manifest has too many of something. */
export function tooMany(url: URL, line: number, limit: number, things: string): BioscopeError {
  return manifestError(url, line, `there are more than the limit of ${limit} ${things}`, "too-large");
}
