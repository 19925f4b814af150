import { NullAudio, NullRenderer, Playback } from "../../mod.ts";
import { BIOSCOPE, HEADLESS, interleave, measure, printRatio, ROUNDS } from "../measure.ts";
import { clip, reelOf, TABLE_CLIPS } from "../media.ts";
import { type Move, MPV, mpvMoves } from "../mpv.ts";

/** What is timed, with the ratio to keep to. Each row's first moves only get there. */
const MOVES: { what: string; before: Move[]; timed: Move[]; atMost: number }[] = [
  { what: "exact seek", before: [], timed: [41.3, 7.9, 55.1, 23.4, 2.2, 36.6, 14.5, 48.8], atMost: 1 },
  {
    what: "seek 1 s ahead",
    before: [20.3],
    timed: Array.from({ length: 10 }, (_, index) => 21.3 + index),
    atMost: 0.5,
  },
  { what: "30 steps back, each", before: [34.2], timed: Array(30).fill("back"), atMost: 0.25 },
];

async function ourMoves(path: string, moves: readonly Move[], code?: string): Promise<number[]> {
  await using playback = await Playback.open(path, { code, renderer: new NullRenderer(), audio: new NullAudio() });
  await playback.seek(0);
  const times: number[] = [];
  for (const move of moves) {
    const started = performance.now();
    await (move === "back" ? playback.step(-1) : playback.seek(move));
    times.push(performance.now() - started);
  }
  return times;
}

const mean = (times: number[]): { ms: number } => ({ ms: times.reduce((sum, time) => sum + time) / times.length });

function print(what: string, [mpvMs, plainMs, reelMs]: number[], atMost: number): void {
  printRatio(what, plainMs, "mpv", mpvMs, "ms", { atMost });
  printRatio("  as a reel", reelMs, "mpv", mpvMs, "ms", { atMost });
}

/** The wait for the first frame, and for the frame after a seek. */
export async function run(): Promise<void> {
  for (const name of TABLE_CLIPS) {
    const [path, reel] = [await clip(name), await reelOf(name)];
    const starts = await interleave([
      () => measure([...MPV, "--frames=1", path]),
      () => measure([...BIOSCOPE, "play", path, ...HEADLESS, "--frames=1"]),
      () => measure([...BIOSCOPE, "play", ...reel.args, ...HEADLESS, "--frames=1"]),
    ], ROUNDS * 2);
    print(`${name}, first frame`, starts.map(({ wallSeconds }) => wallSeconds * 1000), 0.5);
    for (const { what, before, timed, atMost } of MOVES) {
      const moves = [...before, ...timed];
      const contestants = [
        () => mpvMoves(path, moves),
        () => ourMoves(path, moves),
        () => ourMoves(reel.path, moves, reel.code),
      ];
      const results = await interleave(
        contestants.map((contestant) => async () => mean((await contestant()).slice(before.length))),
        Math.ceil(ROUNDS / 3),
      );
      print(`${name}, ${what}`, results.map(({ ms }) => ms), atMost);
    }
  }
}
