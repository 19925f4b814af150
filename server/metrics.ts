/** Label values must come from a small fixed set, never from a request. */
type Labels = Record<string, string | number>;

const BUCKET_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5];

function spell(labels: Labels): string {
  let pairs = "";
  for (const name in labels) pairs += `${pairs && ","}${name}=${JSON.stringify(String(labels[name]))}`;
  return pairs && `{${pairs}}`;
}

/** One process's figures, in Prometheus's text format. */
export class Metrics {
  readonly #families: (() => string[])[] = [];

  /** Makes a counter, and gives the function that adds to it. */
  counter(name: string, help: string): (labels?: Labels, amount?: number) => void {
    const totals = new Map<string, number>();
    this.#add(name, help, "counter", () => [...totals].map(([labels, total]) => `${name}${labels} ${total}`));
    return (labels = {}, amount = 1) => {
      const key = spell(labels);
      totals.set(key, (totals.get(key) ?? 0) + amount);
    };
  }

  /** Makes a gauge that is read at each scrape. */
  gauge(name: string, help: string, read: () => number): void {
    this.#add(name, help, "gauge", () => [`${name} ${read()}`]);
  }

  /** Makes a histogram of durations, and gives the function that adds one. */
  histogram(name: string, help: string): (labels: Labels, seconds: number) => void {
    const bounds = [...BUCKET_SECONDS, Infinity];
    const all = new Map<string, { labels: Labels; counts: number[]; sum: number }>();
    this.#add(name, help, "histogram", () =>
      [...all].flatMap(([key, { labels, counts, sum }]) => [
        ...counts.map((count, at) =>
          `${name}_bucket${spell({ ...labels, le: BUCKET_SECONDS[at] ?? "+Inf" })} ${count}`
        ),
        `${name}_sum${key} ${sum}`,
        `${name}_count${key} ${counts.at(-1)}`,
      ]));
    return (labels, seconds) => {
      const key = spell(labels);
      if (!all.has(key)) all.set(key, { labels, counts: bounds.map(() => 0), sum: 0 });
      const series = all.get(key)!;
      series.sum += seconds;
      for (let at = bounds.length - 1; seconds <= bounds[at]; at--) series.counts[at]++;
    };
  }

  /** What a scrape gets. */
  text(): string {
    return `${this.#families.flatMap((lines) => lines()).join("\n")}\n`;
  }

  #add(name: string, help: string, type: string, samples: () => string[]): void {
    this.#families.push(() => [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...samples()]);
  }
}
