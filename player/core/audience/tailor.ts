import type { Reel } from "../../../engine/reel/reel.ts";
import type { PlayerApi } from "../api.ts";

/** What tailoring needs of a player. */
export type TailorTarget = Pick<PlayerApi, "playlist" | "options">;

/** Puts these titles in the place of a reel's own in the playlist. Hidden titles that codes have opened stay. */
export function tailor({ playlist, options }: TailorTarget, reel: Reel, titles: readonly number[]): void {
  if (options.singleTrack && options.track !== undefined) return;
  const isOurs = (track: number): boolean => playlist.entry(track).reel === reel;
  const { order } = playlist;
  const opened = order.filter((track) => isOurs(track) && playlist.entry(track).title!.hidden);
  const tracks = [...titles.map((title) => playlist.trackOf(reel, title)).filter(Boolean), ...opened];
  const place = order.findIndex(isOurs);
  const others = order.filter((track) => !isOurs(track));
  const tailored = others.toSpliced(place < 0 ? others.length : place, 0, ...tracks);
  playlist.order = options.singleTrack ? tailored.slice(0, 1) : tailored;
}
