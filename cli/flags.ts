import { InvalidArgumentError } from "commander";
import { messageOf } from "../engine/errors.ts";
import { parseFingerprint } from "../engine/reel/fingerprint.ts";
import { parseSize } from "../platform/files/size.ts";
import { parseTime } from "../platform/files/time.ts";

/** Lets commander name the flag in a parser's refusal. */
function flagOf<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

/** Parses a TIME flag into seconds. */
export const timeFlag: (text: string) => number = flagOf(parseTime);

/** Parses a size, such as `45MB`, into bytes. */
export const bytesFlag: (text: string) => number = flagOf(parseSize);

/** Parses a publisher's fingerprint. */
export const fingerprintFlag: (text: string) => string = flagOf(parseFingerprint);

/** Makes a parser for a whole number within bounds. */
export function integerFlag(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number, ${range}.`);
  };
}

/** Makes a parser for one of some words, in any letter case. */
export function choiceFlag<T extends string>(...choices: T[]): (text: string) => T {
  return (text) => {
    const choice = choices.find((word) => word === text.trim().toLowerCase());
    if (choice === undefined) throw new InvalidArgumentError(`Give one of: ${choices.join(", ")}.`);
    return choice;
  };
}

/** Collects a repeatable flag. */
export function listFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
