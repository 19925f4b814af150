import type { Command } from "commander";
import { BioscopeError } from "../engine/errors.ts";
import { listFlag } from "./flags.ts";

/** The flag of the commands that take a URL. */
export interface HeaderFlag {
  header?: string[];
}

/** Gives a command `--header`. */
export function addHeaderFlag(command: Command): Command {
  return command.option("--header <header>", '"Name: value", sent only to the origin of a URL; repeatable', listFlag);
}

/** The `headers` option. It is parsed here, as commander would repeat a refused value, which may be a secret. */
export function headersOf({ header }: HeaderFlag): [string, string][] | undefined {
  return header?.map((text) => {
    const [, name, value] = /^\s*([\w!#$%&'*+.^`|~-]+)\s*:([^\0\r\n]*)$/.exec(text.trimEnd()) ?? [];
    if (!name) throw new BioscopeError("usage", "invalid-header", 'Give --header one line, as "Name: value".');
    // A header is bytes, one for each character.
    return [name, String.fromCharCode(...new TextEncoder().encode(value.trim()))];
  });
}
