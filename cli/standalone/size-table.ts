import { formatSize } from "../../platform/files/size.ts";
import { type Item, type Part, PARTS, totalBytes } from "../../publish/carrier/item.ts";

/** What a business-card disc holds. */
export const CARD_BYTES = 45e6;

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

/** How large each part is, and what share of a business-card disc it would take. */
export function sizeTable(items: readonly Item[]): string {
  const line = (label: string, size: string, share: string): string =>
    `${label.padEnd(24)}${size.padStart(10)}${share.padStart(20)}`;
  const row = (label: string, bytes: number): string =>
    line(label, formatSize(bytes), `${(bytes / CARD_BYTES * 100).toFixed(1)}%`);
  const rows = PARTS.flatMap((part) => {
    const bytes = totalBytes(items.filter((item) => item.part === part));
    return bytes > 0 ? row(LABELS[part], bytes) : [];
  });
  return [line("Part", "Size", `Of a ${formatSize(CARD_BYTES)} disc`), ...rows, row("Total", totalBytes(items))].join(
    "\n",
  );
}
