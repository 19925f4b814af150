// What stays the same from one edition of a reel to the next. docs/reference/reel-format.md describes editions.

/** A title, as far as it is needed to know it again. */
interface KnownTitle {
  readonly number: number;
  readonly stableId?: number;
}

/** What names a title in every edition of its reel. For a title of the first edition, it is its number there. */
export function stableIdOf(title: KnownTitle): number {
  return title.stableId ?? title.number;
}

/** An edition's title with a stable id, unless that edition lacks it. */
export function titleByStableId<Title extends KnownTitle>(titles: readonly Title[], id: number): Title | undefined {
  return titles.find((title) => stableIdOf(title) === id);
}
