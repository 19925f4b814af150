import { BioscopeError } from "../../engine/errors.ts";
import type { Frame } from "../../engine/decode/frame.ts";
import type { CaseEvent, Failure, Observed } from "../result.ts";

const VERSION = 1;
const KINDS = ["outcome", "audio", "event", "frame"] as const;
const TIMES = String.raw`clock \d+\.\d{3} position -?\d+\.\d{3}`;
const SHAPES: Record<Kind, RegExp> = {
  outcome: /^(ended|quit|locked|failed)( \S+)?$/,
  audio: /^\d+\.\d{3} s [0-9a-f]{32}$/,
  event: new RegExp(`^${TIMES} [a-z]+$`),
  frame: new RegExp(`^${TIMES} (shown|dropped) [0-9a-f]{32}$`),
};

type Kind = typeof KINDS[number];

/** A recorded playback: its lines of each kind, without the word that tells the kind. */
export type Golden = Record<Kind, string[]>;

function times(clockSeconds: number, position: number): string {
  const fixed = (seconds: number): string => (Number(seconds.toFixed(3)) + 0).toFixed(3);
  return `clock ${fixed(clockSeconds)} position ${fixed(position)}`;
}

/** A frame's line. */
export function frameLine(frame: Frame, presented: boolean, clockSeconds: number, md5: string): string {
  return `${times(clockSeconds, frame.positionSeconds)} ${presented ? "shown" : "dropped"} ${md5}`;
}

function eventLine({ type, clockSeconds, position }: CaseEvent): string {
  return `${times(clockSeconds, position)} ${type}`;
}

/** The golden of a playback, given its frames' lines. */
export function goldenOf({ report, audioMd5, events }: Observed, frame: string[]): Golden {
  return {
    outcome: [report.error ? `${report.outcome} ${report.error.code}` : report.outcome],
    audio: [`${report.audio.seconds.toFixed(3)} s ${audioMd5}`],
    event: events.map(eventLine),
    frame,
  };
}

/** The text of a golden file. */
export function formatGolden(golden: Golden): string {
  const blocks = KINDS.map((kind) => golden[kind].map((line) => `${kind} ${line}\n`).join(""));
  return [`bioscope golden ${VERSION}\n`, ...blocks.filter(Boolean)].join("\n");
}

/** Reads a golden file. Lines that start with `#` are comments. */
export function parseGolden(text: string, name: string): Golden {
  const invalid = (problem: string): BioscopeError => new BioscopeError("usage", "invalid-golden", name + problem);
  const lines = text.split("\n").map((line, index) => ({ words: line.trim().split(/\s+/), number: index + 1 }))
    .filter(({ words }) => words[0] !== "" && !words[0].startsWith("#"));
  const version = /^bioscope golden (\d+)$/.exec(lines.shift()?.words.join(" ") ?? "")?.[1];
  if (version === undefined) throw invalid(" is not a golden.");
  if (Number(version) !== VERSION) throw invalid(` is a golden of version ${version}, which needs a newer Bioscope.`);
  const golden: Golden = { outcome: [], audio: [], event: [], frame: [] };
  for (const { words: [first, ...rest], number } of lines) {
    const kind = KINDS.find((one) => one === first);
    if (!kind || !SHAPES[kind].test(rest.join(" "))) throw invalid(`, line ${number}: not a line of a golden.`);
    golden[kind].push(rest.join(" "));
  }
  if (golden.outcome.length !== 1) throw invalid(" must have one outcome line. Record it again.");
  return golden;
}

/** Compares all but the frames, which are compared as they come. A golden with no audio line says nothing of sound. */
export function compareGolden(expected: Golden, actual: Golden): Failure[] {
  return (["outcome", "audio", "event"] as const).flatMap((kind) => {
    if (kind === "audio" && expected.audio.length === 0) return [];
    const [wanted, got] = [expected[kind], actual[kind]];
    const index = (wanted.length > got.length ? wanted : got).findIndex((_, at) => wanted[at] !== got[at]);
    if (index < 0) return [];
    const what = kind === "event" ? `Event ${index}` : `The ${kind}`;
    const message = `${what} differs from the golden.`;
    return { check: "golden", message, expected: wanted[index] ?? "no more", actual: got[index] ?? "no more" };
  });
}
