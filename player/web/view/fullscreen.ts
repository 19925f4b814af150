/// <reference lib="dom" />
import type { Stage } from "./stage.ts";

/** An iPhone shows only a bare video on its whole screen. */
type PhoneVideo = HTMLVideoElement & {
  webkitEnterFullscreen?(): void;
  webkitExitFullscreen?(): void;
  webkitDisplayingFullscreen?: boolean;
};

/** Whether the player can cover the screen. */
export function canFullscreen({ video }: Stage): boolean {
  return document.fullscreenEnabled || (video as PhoneVideo).webkitEnterFullscreen !== undefined;
}

/** Whether it does. */
export function isFullscreen({ root, video }: Stage): boolean {
  return (root.getRootNode() as ShadowRoot).fullscreenElement === root ||
    !!(video as PhoneVideo).webkitDisplayingFullscreen;
}

/** Asks for the whole screen, or gives it back. A browser grants it only just after a press, and otherwise nothing happens. */
export async function setFullscreen({ root, video }: Stage, fullscreen: boolean): Promise<void> {
  try {
    if (document.fullscreenEnabled) await (fullscreen ? root.requestFullscreen() : document.exitFullscreen());
    else (video as PhoneVideo)[fullscreen ? "webkitEnterFullscreen" : "webkitExitFullscreen"]?.();
  } catch { /* See above. */ }
}

/** Gives a function that shows a text on the bare video, wherever the browser shows that without the page around it. */
export function bareSubtitles(video: PhoneVideo): (text: string) => void {
  let track: TextTrack | undefined;
  return (text) => {
    const isBare = video.webkitDisplayingFullscreen || (video.getRootNode() as ShadowRoot).pictureInPictureElement;
    for (const cue of [...track?.cues ?? []]) track!.removeCue(cue);
    if (!isBare || text === "") return;
    track ??= video.textTracks[0] ?? video.addTextTrack("subtitles");
    track.mode = "showing";
    track.addCue(new VTTCue(0, 2 ** 30, text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")));
  };
}
