import { formatSize } from "../../platform/files/size.ts";
import { type Item, type Part, PARTS, totalBytes } from "../../publish/carrier/item.ts";

const LABELS: Record<Part, string> = {
  reels: "Reels",
  extras: "Programs and pages",
  web: "Web player",
  player: "Code and fonts",
  runtime: "Runtime (Deno)",
  decoder: "Decoder (FFmpeg)",
  sdl: "SDL2 and its libraries",
  texts: "Launcher and notices",
};

/** How large each part is, and its share of the size that the publisher asked about, or else of the whole. */
export function sizeTable(items: readonly Item[], fitBytes?: number): string {
  const line = (label: string, size: string, share: string): string =>
    `${label.padEnd(24)}${size.padStart(10)}${share.padStart(14)}`;
  const row = (label: string, bytes: number): string =>
    line(label, formatSize(bytes), `${(bytes / (fitBytes ?? totalBytes(items)) * 100).toFixed(1)}%`);
  const rows = PARTS.flatMap((part) => {
    const bytes = totalBytes(items.filter((item) => item.part === part));
    return bytes > 0 ? row(LABELS[part], bytes) : [];
  });
  const share = fitBytes === undefined ? "Share" : `Of ${formatSize(fitBytes)}`;
  return [line("Part", "Size", share), ...rows, row("Total", totalBytes(items))].join("\n");
}
