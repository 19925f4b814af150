import { BioscopeError } from "../../engine/errors.ts";

const PREFIXES = ["", "k", "m", "g", "t"];

/** Reads a size as bytes: `45MB` is 45 million, as on discs and sticks, and `45MiB` is 45 × 1024². */
export function parseSize(size: string): number {
  const [, digits, prefix, binary] = /^(\d+(?:[.,]\d+)?)\s*(?:([kmgt])(i?))?(?:b|bytes?)?$/.exec(
    size.normalize("NFKC").trim().toLowerCase(),
  ) ?? [];
  const invalid = (advice: string): BioscopeError =>
    new BioscopeError("usage", "invalid-size", `"${size.slice(0, 64)}" is not a size. ${advice}`);
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) throw invalid("Its comma may mark decimals or thousands: leave it out.");
  const bytes = Math.floor(
    Number(digits?.replace(",", ".")) * (binary ? 1024 : 1000) ** PREFIXES.indexOf(prefix ?? ""),
  );
  if (Number.isSafeInteger(bytes) && bytes > 0) return bytes;
  throw invalid("Write it as 45MB, 700MiB or 4.7GB.");
}

/** A size in decimal units, to three figures. */
export function formatSize(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  return power === 0 ? `${bytes} bytes` : `${rounded / 1000 ** power} ${["kB", "MB", "GB", "TB"][power - 1]}`;
}
