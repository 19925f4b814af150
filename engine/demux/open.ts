import { openTitle, type TitleOptions } from "../reel/open-title.ts";
import type { Input } from "../source/source.ts";
import { tailOf } from "../source/tail.ts";
import type { Work } from "../sync/clock.ts";
import type { ContainerOptions } from "./container.ts";
import { Demuxer } from "./demuxer.ts";
import type { PacketSource } from "./packet-source.ts";

/** Opens an input as the packets of the title to play. */
export async function openPacketSource(
  input: Input,
  options: TitleOptions & ContainerOptions,
  work: Work,
): Promise<PacketSource> {
  const title = await openTitle(input, options, work);
  try {
    return Object.assign(await Demuxer.open(title, work, options), { tail: tailOf(title.source) });
  } catch (error) {
    await title.source.close?.();
    throw error;
  }
}
