import type { PlayerApi } from "./api.ts";

/** `timeupdate` comes more often than this, so a moment further off needs no timer. */
const HORIZON_SECONDS = 0.3;
/** The position may lag behind the clock; this keeps the wait for it from spinning. */
const LEAST_WAIT_SECONDS = 0.001;
const MOVES = new Set(["timeupdate", "seeked", "step", "ratechange"]);
const HALTS = new Set(["pause", "waiting", "seeking", "ended", "locked", "error", "interrupted", "loadedmetadata"]);

/** What watching the position needs of a player. */
export type PositionTarget = Pick<PlayerApi, "state" | "signal" | "currentTime" | "playbackRate" | "clock" | "onEvent">;

/**
 * Calls `update` whenever the position has changed much, and exactly at the position that it last returned. Gives a
 * function that calls it now. While the player is paused it costs nothing.
 */
export function watchPosition(
  player: PositionTarget,
  update: (seconds: number, running: boolean) => number,
): () => void {
  let running = player.state === "playing";
  let cancel: (() => void) | undefined;
  const look = (): void => {
    if (player.signal.aborted) return cancel?.();
    const nextSeconds = update(player.currentTime, running);
    const waitSeconds = (nextSeconds - player.currentTime) / player.playbackRate;
    cancel?.();
    if (!running || waitSeconds > HORIZON_SECONDS) return;
    cancel = player.clock.setTimer(player.clock.now() + Math.max(LEAST_WAIT_SECONDS, waitSeconds), look);
  };
  player.onEvent(({ type }) => {
    if (type === "playing" || HALTS.has(type)) running = type === "playing";
    else if (!MOVES.has(type) && type !== "close") return;
    look();
  });
  return look;
}
