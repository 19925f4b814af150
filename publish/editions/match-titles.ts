// Which title of the old edition each title of the new one continues. All of it is pure.
import { stemOf } from "../check-plan.ts";

/** What a title is known by. */
export interface Likeness {
  readonly id?: string;
  /** Left out for a new title that is called after its file. */
  readonly name?: string;
  readonly fileName: string;
  readonly content: string;
}

const plain = (text: string): string => text.normalize().toLowerCase().trim();
const stem = ({ fileName }: Likeness): string => plain(stemOf(fileName));
const name = (title: Likeness): string => title.name === undefined ? stem(title) : plain(title.name);

/** The clues, the surest first. An empty one says nothing. */
const CLUES: readonly ((title: Likeness) => string | undefined)[] = [
  ({ id }) => id,
  (title) => `${title.content} ${name(title)}`,
  (title) => title.name && name(title),
  // Files that were numbered anew: 2.mp4 may now hold another video, and the old one be 3.mp4.
  (title) => `${title.content} ${stem(title).replace(/\d+/g, "")}`,
  name,
  stem,
  ({ content }) => content,
  (title) => stem(title).replace(/^[\d\s._-]+/, ""),
];

/** Whether a file is another with a note added, as `dough-fixed` or `dough (2)` is `dough`. */
function isRevision(revised: Likeness, original: Likeness): boolean {
  return stem(revised).startsWith(stem(original)) &&
    /^([ ._-]+(v\d+|fixed|corrected|final|new|updated|revised|edited)| \(\d+\))+$/.test(
      stem(revised).slice(stem(original).length),
    );
}

/**
 * For each new title, the index of the old one that it continues. `stated` holds the pairs that the publisher gave.
 * Two titles with different ids are paired only if their media is the same.
 */
export function matchTitles(
  olds: readonly Likeness[],
  news: readonly Likeness[],
  stated: readonly (number | undefined)[] = [],
): (number | undefined)[] {
  const matches = news.map((_, index) => stated[index]);
  const freeOlds = new Set(olds.keys().filter((index) => !stated.includes(index)));
  const freeNews = new Set(news.keys().filter((index) => stated[index] === undefined));
  const pair = (oldIndex: number, newIndex: number): void => {
    const [old, now] = [olds[oldIndex], news[newIndex]];
    if (old.id !== undefined && now.id !== undefined && old.id !== now.id && old.content !== now.content) return;
    matches[newIndex] = oldIndex;
    freeOlds.delete(oldIndex);
    freeNews.delete(newIndex);
  };
  for (const clue of CLUES) {
    const oldGroups = Map.groupBy(freeOlds, (index) => clue(olds[index]));
    for (const [key, group] of Map.groupBy(freeNews, (index) => clue(news[index]))) {
      // Namesakes, such as an intro in each chapter's folder, are paired in their order.
      if (key) oldGroups.get(key)?.slice(0, group.length).forEach((oldIndex, place) => pair(oldIndex, group[place]));
    }
  }
  for (const newIndex of freeNews) {
    const original = freeOlds.values().find((index) => isRevision(news[newIndex], olds[index]));
    if (original !== undefined) pair(original, newIndex);
  }
  if (olds.length === 1 && news.length === 1) pair(0, 0);
  return matches;
}
