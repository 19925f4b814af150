import type { Hotspot, Region } from "../../../protocol/sections/hotspots.ts";
import type { Point } from "../../../renderers/display.ts";
import { contains } from "../../../renderers/geometry.ts";

/** The most hot-spots that are drawn at once. */
export const MAX_MARKS = 100;
const MOVING_MARK_SECONDS = 1 / 30;

/** A hot-spot, and where it is at some moment. */
export interface PlacedHotspot {
  readonly hotspot: Hotspot;
  readonly region: Region;
}

/** Where a hot-spot is at a position; undefined outside its time, and for a cue. */
export function regionAt({ from, to = Infinity, path = [] }: Hotspot, seconds: number): Region | undefined {
  if (seconds < from || seconds >= to || path.length === 0) return undefined;
  const next = path.findIndex(({ at }) => at > seconds);
  const [before, after] = next < 0 ? [path.at(-1)!, path.at(-1)!] : [path[Math.max(0, next - 1)], path[next]];
  const share = after.at > before.at ? (seconds - before.at) / (after.at - before.at) : 0;
  const between = (side: keyof Region): number => before[side] + (after[side] - before[side]) * share;
  return { x: between("x"), y: between("y"), width: between("width"), height: between("height") };
}

/** The hot-spots that can be clicked at a position. */
export function placedAt(hotspots: readonly Hotspot[], seconds: number): PlacedHotspot[] {
  return hotspots.flatMap((hotspot) => {
    const region = regionAt(hotspot, seconds);
    return region ? [{ hotspot, region }] : [];
  });
}

/** The hot-spot under a point of the picture. A later one covers an earlier one. */
export function hitAt(placed: readonly PlacedHotspot[], point: Point): Hotspot | undefined {
  return placed.findLast(({ region }) => contains(region, point))?.hotspot;
}

/** The next position at which the hot-spots look different. */
export function nextChangeAfter(
  seconds: number,
  regions: readonly Hotspot[],
  placed: readonly PlacedHotspot[],
): number {
  if (placed.some(({ hotspot }) => hotspot.path!.length > 1)) return seconds + MOVING_MARK_SECONDS;
  return regions.reduce(
    (next, { from, to = Infinity }) => Math.min(next, from > seconds ? from : to > seconds ? to : next),
    Infinity,
  );
}
