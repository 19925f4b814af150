import type { Title } from "../../source/title.ts";
import type { Work } from "../../sync/clock.ts";
import type { ContainerOptions } from "../container.ts";
import { canMeasure, canSurvey, measure, timestampsRunOn } from "../survey.ts";
import { Chain } from "./chain.ts";
import { type LinkBytes, LinkSource } from "./link-source.ts";
import { OggSplitter } from "./ogg-splitter.ts";
import type { TsFraming } from "./sniff.ts";
import type { Splitter } from "./splitter.ts";
import { TsSplitter } from "./ts-splitter.ts";

/** A splitter for one link. */
export function splitterFor(format: "ogg" | TsFraming): Splitter {
  return format === "ogg" ? new OggSplitter() : new TsSplitter(format);
}

/** Opens an Ogg file or a transport stream, whose first bytes have been read. */
export async function openChain(
  title: Title,
  format: "ogg" | TsFraming,
  head: Uint8Array,
  { direct, thorough, strict }: ContainerOptions,
  work: Work,
): Promise<Chain> {
  const { source } = title;
  const options = { direct, thorough, strict };
  const splitter = (): Splitter => splitterFor(format);
  let plain = true;
  if (canSurvey(source)) {
    const bytes: LinkBytes = { start: 0, prefix: new Uint8Array() };
    const whole = new LinkSource(source, bytes, splitter(), true, head);
    plain = await timestampsRunOn(whole, options, work) && !bytes.end && !whole.splitter.foreign;
  }
  const measured = !plain && canMeasure(source, options);
  // Direct calls read a file through many times as fast.
  const chain = await Chain.open(title, { splitter, plain, head }, { ...options, direct: direct || measured }, work);
  if (!measured) return chain;
  try {
    await measure(chain, work);
    await chain.reopen(options);
    return chain;
  } catch (error) {
    chain.free();
    throw error;
  }
}
