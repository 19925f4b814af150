/// <reference lib="dom" />
import type { PlayerApi } from "../../core/api.ts";
import type { PlayerEvent } from "../../core/events.ts";
import { type KeyTarget, skip } from "../../core/keys.ts";

const SKIP_SECONDS = 10;
const MOVES = new Set(["playing", "pause", "seeked", "ratechange"]);

/** A page has one session, which goes to the player that played last. */
let owner: PlayerApi | undefined;

function setHandlers(player: PlayerApi, target: KeyTarget, isBusy: () => boolean): void {
  const seek = (seconds: number): void => target.attempt(player.seek(Math.max(0, seconds)));
  const several = player.playlist.order.length > 1;
  const handlers: Partial<Record<MediaSessionAction, MediaSessionActionHandler | false>> = {
    play: () => target.attempt(player.play()),
    pause: () => player.pause(),
    stop: () => player.pause(),
    seekto: ({ seekTime = 0 }) => seek(seekTime),
    seekbackward: ({ seekOffset = SKIP_SECONDS }) => seek(player.currentTime - seekOffset),
    seekforward: ({ seekOffset = SKIP_SECONDS }) => seek(player.currentTime + seekOffset),
    previoustrack: several && (() => skip(target, -1)),
    nexttrack: several && (() => skip(target, 1)),
  };
  for (const [action, handler] of Object.entries(handlers)) {
    const guarded: MediaSessionActionHandler = (details) => handler && !isBusy() && handler(details);
    try {
      navigator.mediaSession.setActionHandler(action as MediaSessionAction, handler && owner ? guarded : null);
    } catch { /* This browser has no such action. */ }
  }
}

/** Gives a listener that keeps a lock screen's and a headset's controls in step. They do nothing while `isBusy`. */
export function mediaSession(
  player: PlayerApi,
  target: KeyTarget,
  isBusy: () => boolean,
  posterUrl: () => string | undefined,
): (event: PlayerEvent) => void {
  return ({ type }) => {
    const session = navigator.mediaSession as MediaSession | undefined;
    const { entry, words, duration, playbackRate, currentTime } = player;
    if (type === "playing") owner = player;
    if (!session || owner !== player) return;
    if (type === "close") owner = undefined;
    if (type === "playing" || type === "close") {
      const [src, title, album] = [posterUrl(), words.own(entry?.name ?? ""), words.own(entry?.reel?.name ?? "")];
      session.metadata = owner ? new MediaMetadata({ title, album, artwork: src ? [{ src }] : [] }) : null;
      setHandlers(player, target, isBusy);
    }
    if (MOVES.has(type)) {
      session.setPositionState?.({ duration, playbackRate, position: Math.min(currentTime, duration) });
    }
  };
}
