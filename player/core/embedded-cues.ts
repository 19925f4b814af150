import type { CodedCue, Cue } from "../../engine/demux/info.ts";

/** Beyond either, the pictures and closed captions that were read first are forgotten. They come again after a seek. */
const MOST_CODED_BYTES = 48 * 1024 * 1024;
const MOST_CODED_CUES = 8000;

/** A second way into a title's media, for what its subtitles need and playing does not read. */
export interface SubtitleAccess {
  /** The fonts that are attached to it. */
  fonts(): Promise<{ name: string; bytes: Uint8Array }[]>;
  /** Reads the cues that start between two positions, and tells how many bytes of media that took. */
  read(fromSeconds: number, toSeconds: number): Promise<number>;
  close(): Promise<void>;
}

/** The subtitles inside a title's media that have been read so far, each once. */
export class EmbeddedCues {
  /** Those of text. It only grows. */
  readonly texts: Cue[] = [];
  /** Counts the coded ones as they come. */
  codedCount = 0;
  readonly #knownTexts = new Set<string>();
  readonly #coded = new Map<string, CodedCue>();
  readonly #sorted = new Map<number, readonly CodedCue[]>();
  #codedBytes = 0;

  readonly onCue = (cue: Cue): void => {
    if (cue.bytes) return this.#addCoded(cue as CodedCue);
    const known = this.#knownTexts;
    if (known.size < known.add(`${cue.stream} ${cue.startSeconds} ${cue.text}`).size) this.texts.push(cue);
  };

  /** A stream's pictures or closed captions, in the order of their times. It is another array once they have changed. */
  coded(stream: number): readonly CodedCue[] {
    if (!this.#sorted.has(stream)) {
      const cues = [...this.#coded.values()].filter((cue) => cue.stream === stream);
      this.#sorted.set(stream, cues.sort((a, b) => a.startSeconds - b.startSeconds));
    }
    return this.#sorted.get(stream)!;
  }

  #addCoded(cue: CodedCue): void {
    const { stream, startSeconds, bytes } = cue;
    const key = `${stream} ${startSeconds} ${bytes.length} ${bytes.subarray(0, 8).join()}`;
    if (this.#coded.has(key)) return;
    this.#coded.set(key, cue);
    this.#sorted.delete(stream);
    this.codedCount++;
    this.#codedBytes += bytes.length;
    if (this.#codedBytes > MOST_CODED_BYTES || this.#coded.size > MOST_CODED_CUES) this.#forgetOlderHalf();
  }

  #forgetOlderHalf(): void {
    for (const [key, { bytes }] of [...this.#coded].slice(0, Math.ceil(this.#coded.size / 2))) {
      this.#coded.delete(key);
      this.#codedBytes -= bytes.length;
    }
    this.#sorted.clear();
  }
}
