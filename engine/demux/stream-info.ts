import { Buffer } from "node:buffer";
import type { StreamInfo } from "./info.ts";
import { av, avGetCodecName, avGetPixFmtName, type Stream } from "../ffmpeg/av.ts";
import { ratio } from "../ffmpeg/calls.ts";
import { cropOf, croppedAspect, fitCrop } from "../ffmpeg/crop.ts";
import { orientationOf } from "../ffmpeg/video-format.ts";

const TYPES: Record<number, StreamInfo["type"]> = {
  [av.AVMEDIA_TYPE_VIDEO]: "video",
  [av.AVMEDIA_TYPE_AUDIO]: "audio",
  [av.AVMEDIA_TYPE_SUBTITLE]: "subtitle",
};

/** FFmpeg knows WebVTT as WebM stores it, but not as Matroska does. */
function codecOf({ codecId, codecType, codecTag, codecTagString, extradata }: Stream["codecpar"]): string {
  if (codecId !== av.AV_CODEC_ID_NONE) return avGetCodecName(codecId) || "unknown";
  if (codecType === av.AVMEDIA_TYPE_SUBTITLE && /^\ufeff?WEBVTT/.test(extradata?.toString() ?? "")) return "webvtt";
  return (codecTag && codecTagString) || "unknown";
}

function shapeOf(stream: Stream, stated: StreamInfo | undefined): Pick<StreamInfo, "pixelAspect" | "crop"> {
  const parameters = stream.codecpar;
  const crop = fitCrop(
    cropOf(parameters.getCodedSideData(av.AV_PKT_DATA_FRAME_CROPPING)),
    stated ?? parameters,
    parameters,
  );
  const codecAspect = ratio(parameters.sampleAspectRatio) ?? 1;
  return {
    pixelAspect: croppedAspect(ratio(stream.sampleAspectRatio) ?? codecAspect, codecAspect, parameters, crop),
    crop,
  };
}

/** Describes a stream in plain data. `stated` is its description from before FFmpeg decoded any of it. */
export function describeStream(stream: Stream, stated?: StreamInfo): StreamInfo {
  const parameters = stream.codecpar;
  const still = stream.disposition & (av.AV_DISPOSITION_ATTACHED_PIC | av.AV_DISPOSITION_TIMED_THUMBNAILS);
  const type = still ? "cover" : TYPES[parameters.codecType] ?? "data";
  const codec = codecOf(parameters);
  const tags = stream.metadata;
  const language = tags?.get("language");
  const info: StreamInfo = {
    index: stream.index,
    type,
    codec,
    default: (stream.disposition & av.AV_DISPOSITION_DEFAULT) !== 0,
    forced: type === "subtitle" && (stream.disposition & av.AV_DISPOSITION_FORCED) !== 0 || undefined,
    language: language && language !== "und" ? language : undefined,
    title: tags?.get("title") ?? tags?.get("name") ?? undefined,
    bitRate: Number(parameters.bitRate) || undefined,
    ...(type === "video" || type === "cover") && { width: parameters.width, height: parameters.height },
    ...type === "video" && {
      pixelFormat: avGetPixFmtName(parameters.format as av.AVPixelFormat) ?? undefined,
      frameRate: ratio(stream.avgFrameRate) ?? ratio(stream.rFrameRate),
      ...shapeOf(stream, stated),
      rotation: orientationOf(parameters.getCodedSideData(av.AV_PKT_DATA_DISPLAYMATRIX))?.rotation ?? 0,
    },
    ...type === "audio" && { sampleRate: parameters.sampleRate, channels: parameters.channels },
    ...["ass", "webvtt", "dvd_subtitle"].includes(codec) && { header: parameters.extradata?.toString("utf8") },
  };
  return Object.fromEntries(Object.entries(info).filter(([, value]) => value !== undefined)) as unknown as StreamInfo;
}

/** The ID, in hex, of the key that a WebM track is encrypted with. */
export function webmKeyId(stream: Stream): string | undefined {
  const keyId = stream.metadata?.get("enc_key_id");
  return keyId ? Buffer.from(keyId, "base64").toString("hex") : undefined;
}
