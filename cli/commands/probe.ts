import type { Command } from "commander";
import { clockTime } from "../../engine/util/clock-time.ts";
import type { StreamInfo } from "../../engine/demux/info.ts";
import { probe, type ProbeResult } from "../../engine/extract/probe.ts";
import { round } from "../../engine/util/numbers.ts";
import { addAllowNetworkFlag } from "../play/stream-flags.ts";
import { printableLine } from "../../platform/files/printable.ts";
import { formatSize } from "../../platform/files/size.ts";
import { describeTitle } from "../describe-title.ts";
import { integerFlag } from "../flags.ts";
import { addHeaderFlag, type HeaderFlag, headersOf } from "../header-flag.ts";
import { inputOf } from "../input.ts";
import { print, printJson } from "../print.ts";

function describeStream(stream: StreamInfo): string {
  const facts = [
    stream.codec,
    stream.width && `${stream.width}x${stream.height}`,
    stream.pixelFormat,
    stream.frameRate && `${round(stream.frameRate, 3)} fps`,
    stream.pixelAspect !== 1 && stream.pixelAspect && `pixel aspect ${round(stream.pixelAspect, 3)}`,
    stream.rotation && `turned ${stream.rotation}°`,
    stream.sampleRate && `${stream.sampleRate} Hz`,
    stream.channels && (["mono", "stereo"][stream.channels - 1] ?? `${stream.channels} channels`),
    stream.bitRate && `${Math.round(stream.bitRate / 1000)} kbit/s`,
    stream.language,
    stream.title && `"${stream.title}"`,
    stream.default && "default",
  ];
  return `Stream ${stream.index}:  ${stream.type}, ${facts.filter(Boolean).join(", ")}`;
}

function describe(
  { container, durationSeconds: seconds, live, renditions = [], title, streams, programs = [], chapters }: ProbeResult,
): string[] {
  return [
    ...title ? [`Title:     ${title}`] : [],
    `Container: ${container === "mov" ? "mov (MP4, QuickTime)" : container}`,
    `Duration:  ${live ? "live" : seconds === null ? "unknown" : `${clockTime(seconds)} (${round(seconds, 3)} s)`}`,
    ...streams.map(describeStream),
    ...renditions.map(({ bandwidth, width, height }, index) => {
      const facts = [width && `${width}x${height}`, bandwidth && `${Math.round(bandwidth / 1000)} kbit/s`];
      return `Rendition ${index + 1}: ${facts.filter(Boolean).join(", ") || "no stated bit rate"}`;
    }),
    ...programs.map(({ number, name, streams }) =>
      `Programme ${number}: ${name ? `"${name}", ` : ""}streams ${streams.join(", ")}`
    ),
    ...chapters.map((chapter, index) => `Chapter ${index + 1}: ${clockTime(chapter.startSeconds)} ${chapter.title}`),
  ];
}

function describeReel(result: ProbeResult, track: number | undefined): string[] {
  const { id, seriesId, edition, name, publisher, server, bytes, titles } = result.reel!;
  const number = track ?? titles.find(({ hidden }) => !hidden)?.number ?? 1;
  return [
    `Reel:      ${name} (${formatSize(bytes)}, id ${id})`,
    ...edition > 1 ? [`Edition:   ${edition}, of ${seriesId}`] : [],
    `Publisher: ${publisher}`,
    ...server ? [`Server:    ${server}`] : [],
    ...titles.map((title) => describeTitle(title, title.number)),
    ...result.streams.length > 0 ? ["", `In title ${number}:`, ...describe(result)] : [],
  ];
}

/** Defines `probe`. */
export function define(command: Command): void {
  addAllowNetworkFlag(addHeaderFlag(command))
    .argument("<input>", "a media file, a reel, an HLS or DASH manifest, an http(s) URL, or - for standard input")
    .option("--json", "print JSON")
    .option("--track <n>", "the title of a reel whose streams to list, from 1", integerFlag(1))
    .addHelpText("after", "\nExample:\n  bioscope probe movie.mp4 --json")
    .action(async (input: string, flags: HeaderFlag & { json?: boolean; track?: number; allowNetwork?: boolean }) => {
      const result = await probe(inputOf(input), {
        title: flags.track,
        headers: headersOf(flags),
        allowNetwork: flags.allowNetwork,
      });
      if (flags.json) printJson(result);
      else print((result.reel ? describeReel(result, flags.track) : describe(result)).map(printableLine).join("\n"));
    });
}
