import type { Colors } from "../../../protocol/sections/branding.ts";

/** The colours that everything is drawn in, all `#rrggbb`. */
export interface Theme extends Required<Colors> {
  /** Text on the accent. */
  readonly onAccent: string;
  /** The accent where it has to be read on the background. */
  readonly link: string;
  readonly quiet: string;
  readonly line: string;
  /** Buttons, and the same under the pointer. */
  readonly raised: string;
  readonly hover: string;
  readonly danger: string;
}

const [LIGHT, DARK] = ["#f4f5f7", "#14161c"];
/** The least contrast at which large text and shapes can be made out. */
const LEAST_CONTRAST = 3;

const channels = (color: string): number[] => [...Uint8Array.fromHex(color.slice(1, 7))];

/** A colour some share of the way to another. */
export function mix(from: string, to: string, share: number): string {
  const target = channels(to);
  return `#${
    Uint8Array.from(channels(from), (value, index) => Math.round(value + (target[index] - value) * share)).toHex()
  }`;
}

/** WCAG's ratio of two colours' luminances. */
function contrast(...colors: [string, string]): number {
  const [a, b] = colors.map((color) => {
    const [red, green, blue] = channels(color).map((value) => (value / 255) ** 2.2);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(a / b, b / a);
}

function readableOn(color: string): string {
  return contrast(color, LIGHT) > contrast(color, DARK) ? LIGHT : DARK;
}

/** A whole theme from a publisher's colours. */
export function themeOf({ accent = "#ffb43a", background = DARK, text = readableOn(background) }: Colors = {}): Theme {
  return {
    accent,
    background,
    text,
    onAccent: readableOn(accent),
    link: contrast(accent, background) >= LEAST_CONTRAST ? accent : mix(accent, text, 0.6),
    quiet: mix(background, text, 0.66),
    line: mix(background, text, 0.3),
    raised: mix(background, text, 0.11),
    hover: mix(background, text, 0.2),
    danger: readableOn(background) === LIGHT ? "#ff8a80" : "#b3261e",
  };
}
