/** The different keys that one family keeps. Viewers choose some keys, so the rest are added up under `OTHER`. */
export const MAX_FAMILY_KEYS = 400;
export const OTHER = "\u0001other";

/** Whole numbers by family and key, which can be added to and taken from exactly. */
export class Counts {
  readonly #families: Map<string, Map<string, number>>;

  constructor(json = "[]") {
    const families: [string, [string, number][]][] = JSON.parse(json);
    this.#families = new Map(families.map(([name, entries]) => [name, new Map(entries)]));
  }

  /** `most` is for a family whose keys are not the viewer's to choose. */
  add(name: string, key: string | number, amount = 1, most: number = MAX_FAMILY_KEYS): void {
    const family = this.#families.get(name) ?? this.#families.set(name, new Map()).get(name)!;
    let place = String(key);
    if (amount < 0 && place !== OTHER) {
      // What its own key lacks was counted while the family was full.
      const beyond = Math.min(0, (family.get(place) ?? 0) + amount);
      if (beyond < 0) this.add(name, OTHER, beyond);
      amount -= beyond;
    } else if (family.size >= most && !family.has(place)) {
      place = OTHER;
    }
    const total = (family.get(place) ?? 0) + amount;
    if (total > 0) family.set(place, total);
    else family.delete(place);
  }

  /** Adds other counts, but for some families. */
  addAll(other: Counts, leftOut: readonly string[] = []): void {
    for (const [name, family] of other.#families) {
      if (!leftOut.includes(name)) family.forEach((amount, key) => this.add(name, key, amount, Infinity));
    }
  }

  get(name: string, key: string | number): number {
    return this.#families.get(name)?.get(String(key)) ?? 0;
  }

  /** A family's keys with their counts, the highest first. */
  ranked(name: string): [string, number][] {
    return [...this.#families.get(name) ?? []].sort(([a, more], [b, less]) => less - more || (a < b ? -1 : 1));
  }

  toString(): string {
    return JSON.stringify([...this.#families].flatMap(([name, family]) => family.size ? [[name, [...family]]] : []));
  }
}
