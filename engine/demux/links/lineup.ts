import { type MediaInfo, programOf, type StreamInfo } from "../info.ts";

/** A stream, with what tells it from the others of its link. */
interface Entry {
  stream: StreamInfo;
  /** Its PID. */
  id: number;
  /** The number of its programme, or undefined where that is the only one. */
  program: number | undefined;
}

const together = (a: Entry, b: Entry): boolean =>
  a.program === b.program || a.program === undefined || b.program === undefined;

/** Signs that a link's stream carries on one of the title's, the surest first. */
const SIGNS: readonly ((known: Entry, found: Entry) => boolean)[] = [
  (a, b) => together(a, b) && a.id === b.id && a.stream.language === b.stream.language,
  (a, b) => together(a, b) && a.stream.language !== undefined && a.stream.language === b.stream.language,
  (a, b) => together(a, b) && a.id === b.id,
  together,
];

/** The streams of a title whose links each have their own. A stream keeps its index when its PID or codec changes. */
export class Lineup {
  readonly #entries: Entry[] = [];
  readonly #names = new Map<number, string | undefined>();

  get streams(): StreamInfo[] {
    return this.#entries.map(({ stream }) => stream);
  }

  get programs(): MediaInfo["programs"] {
    if (this.#names.size < 2) return undefined;
    return [...this.#names].map(([number, name]) => ({
      number,
      ...name && { name },
      streams: this.#entries.filter(({ program }) => program === number).map(({ stream }) => stream.index),
    }));
  }

  /** Gives, for each stream of a link, the title's that it carries on. One that carries on none joins the title. */
  match(link: MediaInfo, ids: readonly number[]): StreamInfo[] {
    for (const { number, name } of link.programs ?? []) this.#names.set(number, this.#names.get(number) ?? name);
    const found = link.streams.map((stream, at) => ({ stream, id: ids[at], program: programOf(link, stream)?.number }));
    const matches: (Entry | undefined)[] = found.map(() => undefined);
    for (const sign of SIGNS) {
      found.forEach((entry, at) => {
        matches[at] ??= this.#entries.find((known) =>
          known.stream.type === entry.stream.type && !matches.includes(known) && sign(known, entry)
        );
      });
    }
    return found.map((entry, at) => {
      const known = matches[at];
      if (known) known.program ??= entry.program;
      else this.#entries.push({ ...entry, stream: { ...entry.stream, index: this.#entries.length } });
      return (known ?? this.#entries.at(-1)!).stream;
    });
  }
}
