import { Buffer } from "node:buffer";
import { asBioscopeError } from "../errors.ts";
import { openTitle, type TitleOptions } from "../reel/open-title.ts";
import { type Input, readFully, type Source } from "../source/source.ts";
import { tailOf } from "../source/tail.ts";
import type { Title } from "../source/title.ts";
import type { Work } from "../sync/clock.ts";
import { abortable } from "../util/abortable.ts";
import type { ContainerOptions } from "./container.ts";
import { segmentEnd } from "./containers/matroska-elements.ts";
import { Demuxer } from "./demuxer.ts";
import { isOtherContainer, sniff, SNIFF_BYTES } from "./links/sniff.ts";
import { manifestKindOf, manifestText } from "./manifest-kind.ts";
import type { FilePackets, PacketSource } from "./packet-source.ts";

/** A manifest says what it is within so much. A pipe can be read again that far. */
const MANIFEST_HEAD_BYTES = 64 * 1024;
const HEAD_BYTES = 256 * 1024;
const DIRECT_HEAD_BYTES = 8 * 1024;
/** Containers that state no duration that can be trusted, or whose timestamps may start anew. */
const SURVEYED = new Set(["aac", "ac3", "dts", "eac3", "flac", "flv", "loas", "mp3", "mpeg"]);

/** The first bytes of a source. The demuxer gets them too, so they cost no read of their own. */
async function readHead(source: Source, work: Work, direct: boolean): Promise<Uint8Array> {
  if ("probing" in source) source.probing = true;
  let head: Uint8Array = new Uint8Array();
  try {
    while (head.length < Math.min(SNIFF_BYTES, source.size ?? Infinity) && !isOtherContainer(head)) {
      const more = direct && source.readSync
        ? Buffer.from(source.readSync(head.length, DIRECT_HEAD_BYTES))
        : await abortable(
          source.read(head.length, Math.min(HEAD_BYTES, (source.size ?? Infinity) - head.length), work),
          work.signal,
        );
      if (!(more instanceof Uint8Array)) throw new TypeError("a Source must give a Uint8Array");
      if (more.length === 0) break;
      head = head.length > 0 ? Buffer.concat([head, more]) : more;
    }
    return head;
  } catch (error) {
    work.signal.throwIfAborted();
    // What follows a reel's headers may be locked.
    if (head.length > 0 && "probing" in source) return head;
    throw asBioscopeError(error, "input", "unreadable", `${source.name ?? "The input"} cannot be read`);
  } finally {
    if ("probing" in source) source.probing = false;
  }
}

/** The packets of an open title. Closing them closes it; after a failure it is still open. */
export async function packetsOf(title: Title, options: ContainerOptions, work: Work): Promise<FilePackets> {
  const head = options.head ?? await readHead(title.source, work, options.direct);
  const found = sniff(head);
  if (found && found !== "matroska-with-chapters") {
    return await (await import("./links/open.ts")).openChain(title, found, head, options, work);
  }
  const demuxer = await Demuxer.open(title, work, { ...options, head });
  try {
    const { container } = demuxer.info;
    // Matroska states the duration of one segment, and more may have been joined to it.
    const joined = container === "matroska" && (segmentEnd(head) ?? Infinity) + SNIFF_BYTES < (title.source.size ?? 0);
    if (joined || SURVEYED.has(container)) {
      await (await import("./survey.ts")).survey(demuxer, { ...options, head }, work);
    }
    return found ? await (await import("./ordered-edition.ts")).withEdition(demuxer, work) : demuxer;
  } catch (error) {
    demuxer.free();
    throw error;
  }
}

/** Whether a source that starts so is an HLS or DASH manifest. A reel's title never is. */
async function isManifest(source: Source, head: Uint8Array, work: Work): Promise<boolean> {
  if ("asTitle" in source || !/^\s*(<|#EXTM3U|$)/i.test(manifestText(head.subarray(0, 64)))) return false;
  const whole = head.length >= Math.min(MANIFEST_HEAD_BYTES, source.size ?? Infinity);
  const start = whole ? head.subarray(0, MANIFEST_HEAD_BYTES) : await readFully(source, 0, MANIFEST_HEAD_BYTES, work);
  return manifestKindOf(manifestText(start)) !== undefined;
}

/** The packets of a title that is the user's own input, and so may be a manifest. Closing them closes it. */
export async function packetsOfInput(
  title: Title,
  options: TitleOptions & ContainerOptions,
  work: Work,
): Promise<FilePackets | PacketSource> {
  const head = await readHead(title.source, work, options.direct);
  if (!await isManifest(title.source, head, work)) {
    return Object.assign(await packetsOf(title, { ...options, head }, work), { tail: tailOf(title.source) });
  }
  return await (await import("../adaptive/stream-source.ts")).StreamSource.open(title.source, options, work);
}

/** Opens an input as the packets of the title to play. */
export async function openPacketSource(
  input: Input,
  options: TitleOptions & ContainerOptions,
  work: Work,
): Promise<PacketSource> {
  const title = await openTitle(input, options, work);
  try {
    return await packetsOfInput(title, options, work);
  } catch (error) {
    await title.source.close?.();
    throw error;
  }
}
