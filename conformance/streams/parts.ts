import { pathToFileURL } from "node:url";
import { MAX_BASE_URLS, MAX_MANIFEST_BYTES } from "../../engine/adaptive/limits.ts";
import { readTags } from "../../engine/adaptive/manifest/hls-tags.ts";
import { childrenOf, parseXml, type XmlElement } from "../../engine/adaptive/manifest/xml.ts";
import { manifestKindOf, manifestText } from "../../engine/demux/manifest-kind.ts";

/** Stands for a segment's number or time in a template's address. No file's name holds it. */
const NUMBER = "\0";

function textOf(url: URL): string {
  const { isFile, size } = Deno.statSync(url);
  return isFile && size <= MAX_MANIFEST_BYTES ? manifestText(Deno.readFileSync(url)) : "";
}

/** A path as Windows and macOS compare it. */
function keyOf({ pathname }: URL): string {
  return pathname.replace(
    /(%[\da-f]{2})+/gi,
    (escapes) => new TextDecoder().decode(Uint8Array.fromHex(escapes.replaceAll("%", ""))),
  )
    .normalize().toLowerCase();
}

/**
 * The files that the manifests of a folder name: segments, headers and media playlists. It goes by what they spell, not
 * by what a playback would fetch, so the parts of tracks that are never played count too.
 */
export class StreamParts {
  readonly #files = new Set<string>();
  readonly #templates = new Map<string, RegExp>();

  /** Notes what a file names. False for a plain list of files, which is no manifest. */
  add(path: string): boolean {
    try {
      const url = pathToFileURL(path);
      const text = textOf(url);
      const kind = manifestKindOf(text);
      if (kind === "hls") this.#addPlaylist(text, url);
      else if (kind === "dash") this.#addElement(parseXml(text, url), [url], {});
      else return /\.mpd$/i.test(path) || (/\.m3u8$/i.test(path) && text.trim() === "");
    } catch { /* Its case tells what is wrong with it. */ }
    return true;
  }

  has(path: string): boolean {
    const key = keyOf(pathToFileURL(path));
    return this.#files.has(key) || this.#templates.values().some((template) => template.test(key));
  }

  #addPlaylist(text: string, url: URL, imported?: ReadonlyMap<string, string>): void {
    const { tags, variables } = readTags(text, url, imported);
    const multivariant = !imported && tags.some(({ name }) => name === "STREAM-INF");
    for (const tag of tags) {
      const reference = tag.name === "" ? tag.value : tag.name === "RENDITION-REPORT" ? undefined : tag.get("URI");
      const part = reference ? URL.parse(reference, url.href) : null;
      if (part?.protocol !== "file:" || part.host !== url.host || part.pathname === url.pathname) continue;
      this.#files.add(keyOf(part));
      try {
        if (multivariant) this.#addPlaylist(textOf(part), part, variables);
      } catch { /* It is missing, or no playlist. */ }
    }
  }

  /** `outer` holds the attributes of the segment templates around it. */
  #addElement(element: XmlElement, outerBases: readonly URL[], outer: XmlElement["attributes"]): void {
    const own = childrenOf(element, "BaseURL").slice(0, MAX_BASE_URLS)
      .flatMap(({ text }) => outerBases.flatMap((base) => URL.parse(text.trim(), base.href) ?? []));
    const bases = own.length > 0 ? own.slice(0, MAX_BASE_URLS) : outerBases;
    const template = { ...outer, ...childrenOf(element, "SegmentTemplate")[0]?.attributes };
    const { name, attributes: { id = "", media, sourceURL } } = element;
    const references = name === "Representation"
      ? [template.media, template.initialization].map((text) =>
        text?.replace(
          /\$(\w*)[^$]*\$/g,
          (_, key) => key === "RepresentationID" ? id : key ? encodeURIComponent(NUMBER) : "$",
        )
      )
      : [name === "SegmentURL" ? media : sourceURL];
    const named = references.flatMap((text) => text ? bases.flatMap((base) => URL.parse(text, base.href) ?? []) : []);
    for (const key of [...own, ...named].filter(({ protocol }) => protocol === "file:").map(keyOf)) {
      if (!key.includes(NUMBER)) this.#files.add(key);
      else this.#templates.set(key, new RegExp(`^${key.split(/\0+/).map(RegExp.escape).join("\\d{1,20}")}$`));
    }
    for (const child of element.children) this.#addElement(child, bases, template);
  }
}
