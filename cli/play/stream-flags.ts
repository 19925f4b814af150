import { type Command, InvalidArgumentError } from "commander";
import type { RenditionChoice, StreamOptions } from "../../engine/adaptive/streaming.ts";
import { timeFlag } from "../flags.ts";

/** The flags of `play` for HLS and DASH. */
export interface StreamFlags {
  rendition?: RenditionChoice;
  abr?: string;
  buffer?: number;
  network?: string;
  allowNetwork?: boolean;
}

function renditionFlag(text: string): RenditionChoice {
  const word = text.trim().toLowerCase();
  if (word === "auto" || word === "highest" || word === "lowest") return word;
  if (/^\d+$/.test(word) && Number(word) > 0) return Number(word);
  throw new InvalidArgumentError("Give auto, highest, lowest, or a number from 1.");
}

function bufferFlag(text: string): number {
  const seconds = timeFlag(text);
  if (seconds >= 0.1) return seconds;
  throw new InvalidArgumentError("Give a time of at least 0.1 s.");
}

/** Gives a command `--allow-network`. */
export function addAllowNetworkFlag(command: Command): Command {
  return command.option("--allow-network", "let a local HLS or DASH manifest refer to URLs");
}

/** Gives a command the flags for HLS and DASH. */
export function addStreamFlags(command: Command): Command {
  return addAllowNetworkFlag(command)
    .option("--rendition <which>", "auto, highest, lowest, or a number from 1, lowest bit rate first", renditionFlag)
    .option("--abr <rule>", "the rule that adapts: default, bola, throughput, or a module of your own")
    .option("--buffer <time>", "the most media to fetch ahead", bufferFlag)
    .option("--network <file>", "fetch through a simulated link that follows this trace (Sabre's or Mahimahi's)");
}

/** The options that the flags give. */
export async function streamOptions(flags: StreamFlags): Promise<StreamOptions & { bufferSeconds?: number }> {
  const { rendition, abr, buffer: bufferSeconds, network, allowNetwork } = flags;
  return {
    rendition,
    bufferSeconds,
    allowNetwork,
    abr: abr === undefined ? undefined : await (await import("../../conformance/streams/abr-module.ts")).loadRule(abr),
    network: network === undefined
      ? undefined
      : await (await import("../../conformance/streams/trace-file.ts")).readTrace(network),
  };
}
