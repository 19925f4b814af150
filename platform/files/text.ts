import { BioscopeError } from "../../engine/errors.ts";
import { readError } from "../../engine/source/file-error.ts";

/** The largest typed file (project, script, suite, subtitles) that is read. */
export const MAX_TEXT_BYTES = 32 * 1024 * 1024;
const SNIFFED_BYTES = 4096;
/** The letters beyond ASCII of the languages that each Latin code page is used for. The first page is the usual one. */
const CENTRAL_EUROPEAN = "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű ăâîşţ čćđšž";
const ALPHABETS = {
  "windows-1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúüºª áàâãçéêíóôõúºª àèéìíòóù àçèéíïòóúü æøåé åäöéšž áæðéíóöúýþ äöõüšž",
  "windows-1250": CENTRAL_EUROPEAN,
  "ISO-8859-2": CENTRAL_EUROPEAN,
  "windows-1254": "âçğıİîöşûü",
  "windows-1257": "ąčęėįšųūž āčēģīķļņšūž",
};
/** Another code page must explain this much more of the letters than the usual one. Names mix Western languages. */
const USUAL_PAGE_LEAD = 0.15;
/** Letters, and signs within words: what a letter turns into when it is read in the wrong code page. */
const LETTER_OR_MISREAD =
  /(?=\P{ASCII})(\p{L}|[\ufffd\p{Cc}]|[^\s‘’“”„«»…–—´·°®™€¿¡](?=\P{ASCII}?\p{L})|(?<=\p{L})¿)/gu;

/** Text, and what it was saved as. `guessed` is true for a legacy code page, which no file declares. */
export interface DecodedText {
  text: string;
  encoding: string;
  guessed: boolean;
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be";
  // UTF-16 with no mark: its ASCII characters leave zeros on one side.
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  head.forEach((byte, index) => zeros[index % 2] += byte === 0 ? 1 : 0);
  if (zeros[1] > head.length / 8 && zeros[0] < zeros[1] / 4) return "utf-16le";
  if (zeros[0] > head.length / 8 && zeros[1] < zeros[0] / 4) return "utf-16be";
}

/** The share of a text's letters beyond ASCII that the best of some alphabets has. */
function fit(text: string, alphabets: string): number {
  const letters = text.match(LETTER_OR_MISREAD) ?? [];
  const known = (alphabet: string): number =>
    letters.filter((letter) => alphabet.includes(letter) || alphabet.includes(letter.toLowerCase())).length;
  return letters.length === 0 ? 1 : Math.max(...alphabets.split(" ").map(known)) / letters.length;
}

async function legacyEncoding(bytes: Uint8Array): Promise<string> {
  const { default: iconv } = await import("iconv-lite");
  const western = iconv.decode(bytes, "windows-1252");
  // Other scripts read as runs of accented letters in Windows-1252; Latin text has them among plain ones.
  const high = western.match(/\P{ASCII}/gu)?.length ?? 0;
  const inRuns = western.match(/\P{ASCII}{3,}/gu)?.join("").length ?? 0;
  const otherScript = inRuns > high / 2 &&
    (await import("chardet")).analyse(bytes).find(({ name }) =>
      !/^(UTF.*|ASCII|ISO-8859-[129]|windows-125[024])$/.test(name) && iconv.encodingExists(name)
    );
  if (otherScript) return otherScript.name;
  // The detector judges by common words, which a few names in a file of keys and paths do not have.
  const scores = Object.entries(ALPHABETS).map(([name, alphabets], index) => (
    { name, score: fit(iconv.decode(bytes, name), alphabets) + (index === 0 ? USUAL_PAGE_LEAD : 0) }
  ));
  return scores.reduce((best, one) => one.score > best.score ? one : best).name;
}

/** Decodes text as people save it: UTF-8, UTF-16 or UTF-32, with or without a mark, or a legacy code page. */
export async function decodeText(bytes: Uint8Array): Promise<DecodedText> {
  const clean = (text: string): string => text.replace(/^\ufeff+/, "").replace(/\r*\n|\r/g, "\n");
  const marked = markedEncoding(bytes);
  if (!marked) {
    try {
      const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
      return { text: clean(text), encoding: "utf-8", guessed: false };
    } catch { /* Not UTF-8, so a legacy code page. */ }
  }
  const encoding = marked ?? await legacyEncoding(bytes);
  const { default: iconv } = await import("iconv-lite");
  return { text: clean(iconv.decode(bytes, encoding)), encoding, guessed: !marked };
}

/** Reads a typed file, with lines ending in `\n`. */
export async function readText(path: string, maxBytes: number = MAX_TEXT_BYTES): Promise<DecodedText> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    // Counted while reading, because a pipe or a device has no size to ask for.
    for await (const part of (await Deno.open(path)).readable) {
      parts.push(part);
      size += part.length;
      if (size > maxBytes) {
        throw new BioscopeError("usage", "too-large", `${path} is larger than the limit of ${maxBytes} bytes.`);
      }
    }
  } catch (error) {
    throw readError(path, error);
  }
  return decodeText(await new Blob(parts).bytes());
}
