import { MAX_RENDITIONS } from "../limits.ts";
import { codecOf, splitCodecs } from "./codecs.ts";
import type { Tag } from "./hls-tags.ts";
import { tooMany } from "./manifest-error.ts";
import { ladderOf, type Rendition, type Resource, type Track } from "./presentation.ts";

/** A rendition, and where its playlist is. One that is `muxed` has none. */
export interface HlsRendition extends Rendition {
  readonly playlist?: Resource;
}

function located(reference: string, url: URL): Pick<HlsRendition, "id" | "playlist"> {
  return { id: reference.replace(/\?.*|\/\/[^/]*@/g, ""), playlist: { reference, bases: [url], from: url } };
}

function variantOf(tag: Tag, address: Tag | undefined): HlsRendition {
  if (address?.name !== "") throw tag.error("EXT-X-STREAM-INF is not followed by an address");
  const [, width, height] = /^(\d+)x(\d+)$/i.exec(tag.get("RESOLUTION") ?? "") ?? [];
  const averageBandwidth = tag.positive("AVERAGE-BANDWIDTH");
  return {
    ...located(address.value, tag.url),
    bandwidth: tag.positive("BANDWIDTH") ?? averageBandwidth ?? 0,
    averageBandwidth,
    width: Number(width) || undefined,
    height: Number(height) || undefined,
    frameRate: tag.positive("FRAME-RATE"),
    codecs: splitCodecs(tag.get("CODECS")),
    audioGroup: tag.get("AUDIO"),
  };
}

function isSoundOnly({ codecs, width }: Rendition): boolean {
  return !width && codecOf(codecs, "audio") !== undefined && codecOf(codecs, "video") === undefined;
}

/** A playlist that is listed once for each group of sound is one rung. So are equal variants at several addresses. */
function rungsOf(variants: readonly HlsRendition[]): Rendition[] {
  const distinct = [...Map.groupBy(variants, ({ playlist }) => playlist!.reference).values()].map(([first]) => first);
  const alike = Map.groupBy(
    distinct,
    ({ id, bandwidth, width, height, codecs }) => bandwidth ? [bandwidth, width, height, codecs].join() : id,
  );
  return ladderOf([...alike.values()].map(([first, ...backups]) => ({ ...first, backups })));
}

/** One track for each name or language, with a rendition from each group that has it. */
function mediaTracks(tags: readonly Tag[], kind: "audio" | "text", variants: readonly HlsRendition[]): Track[] {
  const groups = [...Map.groupBy(tags, (tag) => tag.get("GROUP-ID")).values()];
  // Packagers give the same sound another name in each group, so its language and place tell which it is.
  const keyed = groups.flatMap((group) =>
    [...Map.groupBy(group, (tag) => tag.get("LANGUAGE")?.toLowerCase())].flatMap(([language, same]) =>
      same.map((tag, place) => ({
        tag,
        key: kind === "audio" ? `${language} ${place}` : `${language} ${tag.get("NAME")}`,
      }))
    )
  ).sort((a, b) => a.tag.line - b.tag.line);
  const variantsByGroup = Map.groupBy(variants, (variant) => variant.audioGroup);
  return [...Map.groupBy(keyed, ({ key }) => key).values()].map((entries) => ({
    kind,
    language: entries[0].tag.get("LANGUAGE"),
    label: entries[0].tag.get("NAME"),
    default: entries.some(({ tag }) => tag.get("DEFAULT")?.toUpperCase() === "YES"),
    renditions: entries.map(({ tag }): HlsRendition => {
      const [reference, audioGroup] = [tag.get("URI"), tag.get("GROUP-ID")];
      const codecs = kind === "audio" ? variantsByGroup.get(audioGroup)?.[0].codecs ?? [] : [];
      return {
        ...reference ? located(reference, tag.url) : { id: tag.get("NAME") ?? "", muxed: true },
        bandwidth: 0,
        codecs: codecs.filter((codec) => codecOf([codec], "audio")),
        channels: tag.positive("CHANNELS"),
        sampleRate: tag.positive("SAMPLE-RATE"),
        audioGroup,
      };
    }),
  }));
}

/** The tracks of a multivariant playlist. The first holds its variants. */
export function tracksOfVariants(tags: readonly Tag[]): Track[] {
  const listed = tags.filter(({ name }) => name === "STREAM-INF" || name === "MEDIA");
  if (listed.length > MAX_RENDITIONS) {
    throw tooMany(tags[0].url, listed[MAX_RENDITIONS].line, MAX_RENDITIONS, "renditions");
  }
  const ordered = tags.filter(({ name }) => name === "STREAM-INF" || name === "");
  const all = ordered.flatMap((tag, index) => tag.name ? [variantOf(tag, ordered[index + 1])] : []);
  const pictured = all.filter((variant) => !isSoundOnly(variant));
  const variants = pictured.length > 0 ? pictured : all;
  const media = (type: string): Tag[] => listed.filter((tag) => tag.get("TYPE")?.toUpperCase() === type);
  const used = new Set(variants.map((variant) => variant.audioGroup));
  const sounds = mediaTracks(media("AUDIO").filter((tag) => used.has(tag.get("GROUP-ID"))), "audio", variants);
  const texts = mediaTracks(media("SUBTITLES").filter((tag) => tag.get("URI")), "text", variants);
  if (pictured.length === 0 && sounds.some(({ renditions }) => !renditions[0].muxed) && sounds.length > 1) {
    return [...sounds.filter(({ renditions }) => !renditions[0].muxed), ...texts];
  }
  const main = { default: true, renditions: rungsOf(variants) };
  if (pictured.length > 0) return [{ ...main, kind: "video" }, ...sounds, ...texts];
  return [{ ...main, kind: "audio", language: sounds[0]?.language, label: sounds[0]?.label }, ...texts];
}
