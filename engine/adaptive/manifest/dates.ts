/** A date as seconds since 1970, or NaN. A time with no zone is in UTC, whatever this computer's zone is. */
export function dateSecondsOf(text: string): number {
  const date = text.trim().replace(/(?<=:\d\d),(?=\d)/, ".");
  return Date.parse(/^[\d-]+[T ][\d:.]+$/i.test(date) ? `${date}Z` : date) / 1000;
}
