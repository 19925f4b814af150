import { PLAYBACK_EVENT_TYPES } from "../../engine/playback/events.ts";
import type { PlayerApi } from "./api.ts";
import type { Playable } from "./ports/playback.ts";

/** Tells a playback's events as the player's own. Those of its stops are left to the player, which knows more. */
export function relayEvents(
  playback: Playable,
  player: Pick<PlayerApi, "emit">,
  positionBeforeSeek: () => number,
): void {
  for (const type of PLAYBACK_EVENT_TYPES) {
    playback.addEventListener(type, ({ message = "", bandwidth = 0, width, height, metadata }) => {
      switch (type) {
        case "ended":
        case "error":
        case "locked":
          return;
        case "seeking":
          return player.emit(type, { from: positionBeforeSeek() });
        case "volumechange":
          return player.emit(type, { volume: playback.volume, muted: playback.muted });
        case "ratechange":
          return player.emit(type, { rate: playback.playbackRate });
        case "streamchange":
          return player.emit(type, { audioStream: playback.audioStream });
        case "renditionchange":
          return player.emit(type, { bandwidth, width, height });
        case "metadata":
          return player.emit(type, metadata!);
        case "warning":
        case "audiolost":
          return player.emit(type, { message });
        default:
          return player.emit(type, {});
      }
    });
  }
}
