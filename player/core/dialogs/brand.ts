import type { Reel } from "../../../engine/reel/reel.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import { brandingOf } from "../../../protocol/sections/branding.ts";
import { safeAddress } from "../../../protocol/address.ts";
import { fileName } from "../file-name.ts";
import type { PictureSource } from "./form.ts";
import { type Theme, themeOf } from "./theme.ts";

/** A publisher's logo, colours and wording, with ours for whatever they leave out. */
export interface Brand {
  readonly logo: PictureSource | undefined;
  readonly theme: Theme;
  readonly words: Words;
  readonly buy: string | undefined;
}

/** A picture in a reel. */
export function attachedPicture(reel: Reel | undefined, name: string | undefined): PictureSource | undefined {
  return reel && name
    ? { key: `${reel.id} ${name}`, name: fileName(name), read: () => reel.attachment(name) }
    : undefined;
}

/** The brand of a reel, or the plain one. */
export function brandOf(reel: Reel | undefined, words: Words, warn: (message: string) => void): Brand {
  const { logo, colors, buy = "" } = brandingOf(reel, warn);
  return {
    logo: attachedPicture(reel, logo),
    theme: themeOf(colors),
    words,
    buy: safeAddress(buy),
  };
}

/** An address as people would write it. */
export function shortAddress(address: string): string {
  return address.replace(/^(https:\/\/|mailto:)|\/$/g, "");
}
