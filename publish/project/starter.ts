// The project file that `init` writes.
import { basename, relative, resolve, sep } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { probe } from "../../engine/extract/probe.ts";
import type { Access } from "../../engine/reel/manifest.ts";
import { clockTime } from "../../engine/util/clock-time.ts";
import { browserProblems } from "../browser-media.ts";
import { settlePlan, stemOf } from "../check-plan.ts";
import { titlesInFolder } from "../folder.ts";
import type { TitlePlan } from "../plan.ts";

const LONGEST_ID = 40;

/** What the publisher has already decided. */
export interface StarterOptions {
  name?: string;
  access?: Access;
  server?: string;
}

/** Quoted, a name cannot end a comment's line. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, (one) => `\\u${one.charCodeAt(0).toString(16)}`);

/** A short name that outlasts a renumbering of the files. It is never a number, which would name a title by its place. */
function idFor(file: string, taken: Set<string>): string {
  const words = stemOf(file).normalize().toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const first = words.findIndex((word) => !/^\d+$/.test(word));
  const wanted = [...(first < 0 ? ["title", ...words] : words.slice(first)).join("-")].slice(0, LONGEST_ID).join("");
  let id = wanted;
  for (let copy = 2; taken.has(id); copy++) id = `${wanted}-${copy}`;
  taken.add(id);
  return id;
}

/** A title's lines, or undefined for a file that only looks like media. */
async function entryFor(
  { file, poster, subtitles = [] }: TitlePlan,
  folder: string,
  ids: Set<string>,
  notice: (text: string) => void,
): Promise<string | undefined> {
  const info = await probe(file).catch((error: Error) => void notice(`Left out ${file}: ${error.message}`));
  if (!info) return undefined;
  const path = (whole: unknown): string => quoted(relative(folder, String(whole)).replaceAll(sep, "/"));
  const facts = [
    info.durationSeconds !== null && clockTime(info.durationSeconds),
    poster && `poster ${path(poster)}`,
    subtitles.length > 0 && `subtitles ${subtitles.map((one) => path(one.file)).join(", ")}`,
    browserProblems(info).length > 0 && "browsers need pack --for web",
  ];
  const fields = `"file": ${path(file)}, "id": ${quoted(idFor(file, ids))}, "name": ${quoted(stemOf(file))}`;
  return `    // ${facts.filter(Boolean).join("; ")}\n    { ${fields} }`;
}

/** The text of a commented project for the media in and below a folder, and the titles that it lists. */
export async function starterProject(
  folder: string,
  { name = basename(resolve(folder)) || "Reel", access, server }: StarterOptions,
  notice: (text: string) => void,
): Promise<{ text: string; titles: TitlePlan[] }> {
  const found = titlesInFolder(folder, notice);
  server = settlePlan({ server, titles: found }).server;
  const [ids, entries] = [new Set<string>(), new Map<TitlePlan, string>()];
  for (const title of found) {
    const entry = await entryFor(title, folder, ids, notice);
    if (entry) entries.set(title, entry);
  }
  if (entries.size === 0) throw new BioscopeError("input", "no-media", `${folder} holds no media that can be read.`);
  const unless = (isOn: unknown): string => isOn ? "" : "// ";
  const text = `// A Bioscope project: JSON with comments. Paths start from this file's folder, and are written with /.
// Remove the // before a setting to use it. docs/publishers/publishing.md lists them all.
{
  "version": 1,
  "name": ${quoted(name)},

  // Who can play. A title can have its own "access", such as "open" for a trailer.
  //   "open"    anyone
  //   "player"  whoever has one of your carriers; this is the default
  //   "code"    whoever has a code that is made when you pack; it needs no server
  //   "online"  whoever has a code from your server, which can limit and revoke it
  ${unless(access)}"access": "${access ?? "code"}",

  // For "code" and "online": how much of each title is free. The default is 30 s, or half of a short title.
  // "preview": "1:00",

  // For "code": how many codes to make, and where to write them. In an update, a higher count adds codes.
  ${unless(access === "code")}"codes": [{ "count": 100, "file": "codes.txt" }],

  // For "online": the address of your licence server.
  ${unless(server)}"server": ${quoted(server ?? "https://licences.example.com")},

  // Where viewers can buy a code.
  // "branding": { "buy": "https://shop.example.com" },

  // Ask viewers whether your server may count what they watch.
  // "analytics": true,

  // The titles, in order. Menus show the "name". Keep each "id": a new edition knows a title by it.
  // A poster and subtitles that lie beside a video and are named after it are packed with it.
  "titles": [
${[...entries.values()].join(",\n")}
  ]
}
`;
  return { text, titles: [...entries.keys()] };
}
