import { Container } from "../demux/container.ts";
import { packetPool } from "../ffmpeg/calls.ts";
import { openTitle, type TitleOptions } from "../reel/open-title.ts";
import type { Input } from "../source/source.ts";
import { realWork } from "../sync/real-clock.ts";

/** The bytes of the picture file that is attached to some media as a `cover` stream. */
export async function readCover(
  input: Input,
  stream: number,
  options: TitleOptions & { signal?: AbortSignal },
): Promise<Uint8Array | undefined> {
  const work = realWork(options.signal);
  const { source } = await openTitle(input, options, work);
  try {
    const container = await Container.open(source, work, { direct: false, thorough: false });
    const packet = packetPool.take();
    try {
      // FFmpeg gives attached pictures before any other packet. node-av's `attachedPic` crashes the process.
      for (let count = 0; count < container.streams.length && await container.read(packet) >= 0; count++) {
        if (packet.streamIndex === stream) return packet.data ?? undefined;
        packet.unref();
      }
    } finally {
      packetPool.give(packet);
      container.close();
    }
  } finally {
    await source.close?.();
  }
}
