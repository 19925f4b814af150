/** Reads a size such as `1280x720`, `1280 × 720` or `1280,720`; undefined unless each side is from 1 to `most`. */
export function parsePixelSize(text: string, most: number): { width: number; height: number } | undefined {
  const [width, height] = /^\s*(\d+)\s*[x×*,]\s*(\d+)\s*$/i.exec(text)?.slice(1).map(Number) ?? [];
  return [width, height].every((side) => side >= 1 && side <= most) ? { width, height } : undefined;
}
