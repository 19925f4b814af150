function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, previous[j] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = row;
  }
  return previous[b.length];
}

/** The known word that a mistyped one most likely stands for, if any is near. */
export function closest(typed: string, known: readonly string[]): string | undefined {
  const plain = (word: string): string => word.slice(0, 64).toLowerCase().replace(/[-_\s]/g, "");
  const word = plain(typed);
  let best: string | undefined;
  let least = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of known) {
    const distance = editDistance(word, plain(candidate));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best ?? known.find((candidate) => word.length >= 3 && plain(candidate).includes(word));
}
