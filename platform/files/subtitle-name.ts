/** The files that a title can carry as subtitles. */
export const SUBTITLES: RegExp = /\.(srt|vtt|ass|ssa)$/i;

/** The language in a name such as `lesson.de.srt` or `lesson.pt-BR.vtt`. */
export function languageIn(fileName: string): string | undefined {
  return /\.([a-z]{2,3}(?:[-_][a-z0-9]{2,4})?)\.\w+$/i.exec(fileName)?.[1].replace("_", "-");
}

/** Subtitles that are pictures, which play beside a file: Blu-ray's, and the index of a DVD's. */
export const PICTURE_SUBTITLES: RegExp = /\.(sup|idx)$/i;
