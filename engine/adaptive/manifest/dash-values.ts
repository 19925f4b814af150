import { dateSecondsOf } from "./dates.ts";
import { manifestError } from "./manifest-error.ts";
import type { ByteRange } from "./presentation.ts";
import type { XmlElement } from "./xml.ts";

const PART = String.raw`(\d+(?:[.,]\d*)?(?:E[+-]?\d+)?|\.\d+)`;
const DURATION = new RegExp(
  `^P(?=.)(?:${PART}Y)?(?:${PART}M)?(?:${PART}W)?(?:${PART}D)?(?:T(?:${PART}H)?(?:${PART}M)?(?:${PART}S)?)?$`,
  "i",
);
const DAY_SECONDS = 86_400;
const UNIT_SECONDS = [365 * DAY_SECONDS, 30 * DAY_SECONDS, 7 * DAY_SECONDS, DAY_SECONDS, 3600, 60, 1];

/** Reads the typed attributes of an MPD's elements. Of several elements, the first that has the attribute counts. */
export class Values {
  constructor(readonly url: URL, private readonly elements: readonly (XmlElement | undefined)[]) {}

  text(name: string): string | undefined {
    return this.#holder(name)?.attributes[name]?.trim();
  }

  /** A number from 0 up, or a fraction such as a frame rate. */
  number(name: string): number | undefined {
    return this.#parse(name, "a number from 0 up", (text) => {
      const [above, below = 1] = text.split("/").map(Number);
      return above / below >= 0 && above / below < Infinity ? above / below : undefined;
    });
  }

  /** A number that only describes: one that makes no sense is as good as none. */
  hint(name: string): number | undefined {
    const [above, below = 1] = (this.text(name) ?? "").split("/").map(parseFloat);
    return above / below > 0 && above / below < Infinity ? above / below : undefined;
  }

  /** A time in ticks, which may be too large for a `number`. */
  ticks(name: string): bigint | undefined {
    return this.#parse(name, "a whole number", (text) => {
      const [, digits] = /^(-?\d{1,20})(?:\.\d*)?$/.exec(text) ?? [];
      return digits ? BigInt(digits) : undefined;
    });
  }

  seconds(name: string): number | undefined {
    return this.#parse(name, "a duration such as PT1M30S", (text) => {
      const seconds = DURATION.exec(text)?.slice(1)
        .reduce((sum, part = "0", unit) => sum + Number(part.replace(",", ".")) * UNIT_SECONDS[unit], 0) ??
        Number(text);
      return seconds >= 0 && seconds < Infinity ? seconds : undefined;
    });
  }

  /** Seconds since 1970. A time with no zone is in UTC. */
  date(name: string): number | undefined {
    return this.#parse(name, "a date such as 2025-01-31T12:00:00Z", (text) => {
      const seconds = dateSecondsOf(text);
      return Number.isNaN(seconds) ? undefined : seconds;
    });
  }

  range(name: string): ByteRange | undefined {
    return this.#parse(name, "a byte range such as 0-499", (text) => {
      const [, first, last] = /^(\d{1,15})\s*-\s*(\d{0,15})$/.exec(text) ?? [];
      const length = last === "" ? Infinity : Number(last) - Number(first) + 1;
      return length > 0 ? { offset: Number(first), length } : undefined;
    });
  }

  #holder(name: string): XmlElement | undefined {
    return this.elements.find((element) => element?.attributes[name]?.trim());
  }

  #parse<T>(name: string, expected: string, parse: (text: string) => T | undefined): T | undefined {
    const holder = this.#holder(name);
    const value = holder && parse(this.text(name)!);
    if (holder && value === undefined) throw manifestError(this.url, holder.line, `${name} is not ${expected}`);
    return value;
  }
}
