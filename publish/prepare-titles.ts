import { BioscopeError } from "../engine/errors.ts";
import type { SettledTitle } from "./check-plan.ts";
import { prepareMedia, type TitleMedia, type Workshop } from "./title-media.ts";

/** A title, and its media as it will be sealed. */
export interface PreparedTitle {
  title: SettledTitle;
  media: TitleMedia;
  /** A frame of it, where it has no poster. */
  frame?: Uint8Array;
}

/** What to do to titles before they are sealed. */
export interface Preparation {
  forWeb: boolean;
  makePosters: boolean;
  /** The most that the reel may take. */
  fitBytes: number | undefined;
  /** The size of a reel of these titles. */
  measure(titles: readonly PreparedTitle[]): number;
  onShare(stage: "reading" | "encoding", share: number): void;
}

async function read(
  title: SettledTitle,
  how: Preparation,
  workshop: Workshop,
  onShare: (share: number) => void,
): Promise<PreparedTitle> {
  const media = await prepareMedia({ ...title, path: title.file, onShare }, workshop);
  if (how.forWeb && media.info.streams.some(({ type }) => type === "subtitle")) {
    const { embeddedSubtitles } = await import("./embedded-subtitles.ts");
    title = { ...title, subtitles: [...title.subtitles ?? [], ...await embeddedSubtitles(title.file, workshop)] };
  }
  if (!how.makePosters || title.poster || title.noPoster) return { title, media };
  const { posterFrame } = await import("./poster.ts");
  return { title, media, frame: await posterFrame(media, title.access, workshop.work.signal) };
}

/** Looks through each title, and encodes those again that are too large or that browsers may not play. */
export async function prepareTitles(
  titles: readonly SettledTitle[],
  how: Preparation,
  workshop: Workshop,
): Promise<PreparedTitle[]> {
  const { fitBytes = Infinity, measure } = how;
  const shareOf = (stage: "reading" | "encoding", index: number) => (share: number): void =>
    how.onShare(stage, (index + share) / titles.length);
  const all: PreparedTitle[] = [];
  for (const title of titles) all.push(await read(title, how, workshop, shareOf("reading", all.length)));

  const shrink = async (): Promise<void> => {
    const reelBytes = fitBytes === Infinity ? 0 : measure(all);
    if (reelBytes <= fitBytes) return;
    const { fit } = await import("./fit.ts");
    const request = { titles, media: all.map(({ media }) => media), reelBytes, fitBytes };
    const fitted = await fit({ ...request, onShare: (share) => how.onShare("encoding", share) }, workshop);
    fitted.forEach((media, index) => all[index].media = media);
    if (measure(all) <= fitBytes) return;
    throw new BioscopeError("failed", "does-not-fit", `The reel came to ${measure(all)} bytes, more than ${fitBytes}.`);
  };
  // Fitting comes first, because what it encodes needs no converting. Converting may then make the rest larger.
  await shrink();
  if (how.forWeb) {
    const { convertForWeb } = await import("./for-web.ts");
    for (const [index, one] of all.entries()) {
      one.media = await convertForWeb(one.title, one.media, workshop, shareOf("encoding", index));
    }
    await shrink();
  }
  return all;
}
