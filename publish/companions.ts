// The posters and subtitle files that lie beside a video and are named after it.
import { basename, dirname, join } from "node:path";
import { MEDIA_NAME } from "../platform/files/media-name.ts";
import { languageIn, SUBTITLES } from "../platform/files/subtitle-name.ts";
import { stemOf } from "./check-plan.ts";
import type { SubtitlePlan, TitlePlan } from "./plan.ts";

const PICTURE = /\.(png|jpe?g)$/i;
const POSTER_NOTE = /^([ ._-]+(poster|thumb|thumbnail|cover))?$/;
const SUBTITLE_FOLDER = /^(subs|subtitles|captions)$/i;
const TRACK_NOTE = /^(forced|sdh|cc|default)$/;

const plain = (name: string): string => name.normalize().toLowerCase();

/** What was found beside a video. */
export interface Companions {
  poster?: string;
  subtitles: (SubtitlePlan & { file: string })[];
}

/** A folder's media, and the files that may belong to some. */
interface Listing {
  mediaStems: Set<string>;
  files: { path: string; stem: string; plainStem: string }[];
}

let tagsByName: Map<string, string> | undefined;

/** The tag of a language's name in English or in that language, such as `german` or `deutsch`. */
function tagOfName(name: string): string | undefined {
  if (!tagsByName) {
    const english = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
    const letters = [..."abcdefghijklmnopqrstuvwxyz"];
    const tags = letters.flatMap((first) => letters.map((second) => first + second))
      .filter((tag) => english.of(tag) && Intl.getCanonicalLocales(tag)[0] === tag);
    tagsByName = new Map(
      tags.flatMap((tag) =>
        [english.of(tag)!, new Intl.DisplayNames(tag, { type: "language" }).of(tag)!].map((one) => [plain(one), tag])
      ),
    );
  }
  return tagsByName.get(name);
}

/** Reads what follows a video's name in its subtitle file's, such as `.de`, `_pt-BR` or `.English.forced`. */
function trackOf(note: string): Omit<SubtitlePlan, "file"> | undefined {
  if (note === "") return { language: undefined };
  if (!/^[ ._-]/.test(note)) return undefined;
  const words = note.replace(/^[ ._-]+/, "").split(/[ .()[\]]+/).filter(Boolean);
  const [first, ...others] = words.filter((word) => !TRACK_NOTE.test(plain(word)));
  const name = words.length > 1 || !first ? { name: words.join(" ") } : {};
  if (!first) return words.length > 0 ? name : undefined;
  const tag = languageIn(`.${first}.srt`);
  // After a dot anything may follow but a number; `intro-old.srt` and `intro.2.srt` are for other videos.
  const isDotted = note.startsWith(".");
  const isTag = tag && (isDotted || /^[a-z]{2}(-|$)/i.test(tag));
  const language = isTag ? tag : tagOfName(plain(first));
  if (language && (isDotted || others.length === 0)) return { language, ...name };
  return isDotted && !/^\d/.test(first) ? { name: words.join(" ") } : undefined;
}

function entriesOf(folder: string): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
  } catch {
    return [];
  }
}

/** Finds videos' companions. It reads each folder once. */
export class CompanionFinder {
  readonly #folders = new Map<string, Listing>();

  beside(file: string): Companions {
    const { mediaStems, files } = this.#folder(dirname(file));
    const [whole, stem] = [basename(file).normalize(), stemOf(file).normalize()];
    const found: Companions = { subtitles: [] };
    const wanted = plain(stem);
    for (const other of files.filter(({ plainStem }) => plainStem.startsWith(wanted))) {
      const start = [whole, stem].find((name) => plain(other.stem.slice(0, name.length)) === plain(name));
      if (start === undefined) continue;
      const note = other.stem.slice(start.length);
      // `intro.de.srt` belongs to `intro.de.mp4`, if there is one.
      if ([...note].some((_, end) => mediaStems.has(plain(start + note.slice(0, end + 1))))) continue;
      const track = SUBTITLES.test(other.path) && trackOf(note);
      if (track) found.subtitles.push({ file: other.path, ...track });
      if (PICTURE.test(other.path) && POSTER_NOTE.test(plain(note)) && (note === "" || !found.poster)) {
        found.poster = other.path;
      }
    }
    return found;
  }

  #folder(folder: string): Listing {
    if (!this.#folders.has(folder)) {
      const entries = entriesOf(folder);
      const names = entries.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name);
      const below = entries.filter(({ name, isDirectory }) => isDirectory && SUBTITLE_FOLDER.test(name))
        .flatMap((sub) => entriesOf(join(folder, sub.name)).map(({ name }) => join(sub.name, name)));
      const files = [
        ...names.filter((name) => PICTURE.test(name)),
        ...[...names, ...below].filter((name) => SUBTITLES.test(name)),
      ];
      this.#folders.set(folder, {
        mediaStems: new Set(names.filter((name) => MEDIA_NAME.test(name)).map((name) => plain(stemOf(name)))),
        files: files.map((name) => ({
          path: join(folder, name),
          stem: stemOf(name).normalize(),
          plainStem: plain(stemOf(name)),
        })),
      });
    }
    return this.#folders.get(folder)!;
  }
}

/** Says which files were taken from beside a video, if any were. */
export function noticeCompanions({ file, poster, subtitles = [] }: TitlePlan, notice: (text: string) => void): void {
  const names = subtitles.map((one) => basename(String(one.file)));
  const taken = [
    ...poster ? [`the poster ${basename(String(poster))}`] : [],
    ...names.length > 0 ? [`the subtitles ${names.join(", ")}`] : [],
  ];
  if (taken.length > 0) notice(`Took ${taken.join(" and ")} from beside ${file}.`);
}
