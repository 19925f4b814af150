// Subtitles that are pictures, from inside the media or from files.
import type { CodedCue } from "../../../engine/demux/info.ts";
import { messageOf } from "../../../engine/errors.ts";
import type { Size } from "../../../renderers/display.ts";
import type { Caption, CaptionPicture, CaptionReader, PictureCue } from "./caption.ts";
import { readDvd } from "./dvd.ts";
import { readPgs } from "./pgs.ts";

/** How a stream of pictures is coded. */
export interface PictureFormat {
  readonly codec: string;
  readonly header?: string;
  readonly video?: Size;
}

const DVD_SIZE = { width: 720, height: 576 };

/** Reads packets, which are in the order of their times and in another array whenever they have changed. */
export function pictureReader(
  packets: () => readonly CodedCue[],
  { codec, header = "", video = DVD_SIZE }: PictureFormat,
  warn: (problem: string) => void,
): CaptionReader {
  let warned = false;
  const onDamage = (cause = "it is damaged"): void => {
    if (!warned) warn(`some of its pictures are skipped, as ${cause}`);
    warned = true;
  };
  const made = new WeakMap<CodedCue, { -readonly [Key in keyof Caption]: Caption[Key] }>();
  const captionOf = ({ packet, startSeconds, decode }: PictureCue, endSeconds: number): Caption => {
    const pictures = (): CaptionPicture[] => {
      try {
        return decode!();
      } catch (error) {
        onDamage(error instanceof RangeError ? undefined : messageOf(error));
        return [];
      }
    };
    // The same object each time, or it would count as another subtitle.
    const caption = Object.assign(made.get(packet) ?? {}, { startSeconds, endSeconds, spans: [], align: 2, pictures });
    made.set(packet, caption);
    return caption;
  };
  let [read, captions]: [readonly CodedCue[], Caption[]] = [[], []];
  return () => {
    if (read === (read = packets())) return captions;
    const cues = codec === "dvd_subtitle" ? readDvd(read, header, video, onDamage) : readPgs(read, onDamage);
    return captions = cues.flatMap((cue, index) =>
      cue.decode ? captionOf(cue, Math.min(cue.endSeconds, cues[index + 1]?.startSeconds ?? Infinity)) : []
    );
  };
}
