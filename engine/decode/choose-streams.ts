import {
  defaultProgram,
  defaultStream,
  type ProgramInfo,
  programOf,
  type StreamInfo,
  streamsOf,
} from "../demux/info.ts";
import type { PacketSource, Selection } from "../demux/packet-source.ts";
import { type Kind, KINDS } from "../demux/packet.ts";
import { BioscopeError } from "../errors.ts";

type Media = Pick<PacketSource, "name" | "info">;

/** The stream of a kind with this index. */
export function streamAt({ name, info }: Media, kind: Kind, index: number): StreamInfo {
  if (info.streams[index]?.type === kind) return info.streams[index];
  const indexes = info.streams.filter(({ type }) => type === kind).map((stream) => stream.index);
  const message = `${name} has no ${kind} stream ${index}. It has: ${indexes.join(", ") || "none"}.`;
  throw new BioscopeError("usage", "no-such-stream", message);
}

/** The programme with this number. */
export function programAt({ name, info: { programs } }: Media, number: number): ProgramInfo {
  const program = programs?.find((one) => one.number === number);
  if (program) return program;
  const others = programs ? `It has: ${programs.map((one) => one.number).join(", ")}.` : "It has none to choose from.";
  throw new BioscopeError("usage", "no-such-program", `${name} has no programme ${number}. ${others}`);
}

/** The streams to play. What is not asked for by its index comes from the same programme as what is; null is none. */
export function chooseStreams(
  media: Media,
  { videoStream, audioStream, program: number }: {
    videoStream?: number | null;
    audioStream?: number | null;
    program?: number;
  },
): Selection {
  const { info } = media;
  const indexes = { video: videoStream, audio: audioStream };
  const [video, audio] = KINDS.map((kind) =>
    typeof indexes[kind] === "number" ? streamAt(media, kind, indexes[kind]) : undefined
  );
  const program = number === undefined
    ? programOf(info, video) ?? programOf(info, audio) ?? defaultProgram(info)
    : programAt(media, number);
  const usual = (kind: Kind): StreamInfo | undefined =>
    indexes[kind] === undefined ? defaultStream(streamsOf(info, program), kind) : undefined;
  const chosen = { video: video ?? usual("video"), audio: audio ?? usual("audio") };
  return { ...chosen, awaited: KINDS.filter((kind) => !chosen[kind] && indexes[kind] === undefined) };
}
