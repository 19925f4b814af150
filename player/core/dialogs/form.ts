import type { ScreenRecord } from "../../../screens/record/screen.ts";

/** Where a picture comes from. */
export interface PictureSource {
  /** Equal keys are the same picture. */
  readonly key: string;
  /** What a warning calls it. */
  readonly name: string;
  /** Gives a PNG or JPEG file. */
  read(): Promise<Uint8Array>;
}

/** A picture that goes with a field. */
export type Art =
  /** Makes a button a tile, with its `label` in a corner. `progress` is how much has been watched, from 0 to 1. */
  | {
    readonly kind: "tile";
    readonly picture?: PictureSource;
    readonly locked?: boolean;
    readonly current?: boolean;
    readonly progress?: number;
    readonly finished?: boolean;
  }
  /** Shows a picture above a text. */
  | { readonly kind: "picture"; readonly picture: PictureSource }
  /** Makes a button a link, under its `label` and beside a QR code if there is an address. */
  | { readonly kind: "link"; readonly address?: string };

/** Messages about what was filled in, by the name of the field that each shows under. */
export type Problems = Readonly<Record<string, string>>;

/** A screen record to show to the viewer. What they type and tick goes into the record itself. */
export interface Form {
  /** Its `id` names it in events. See `screens/form-fields.ts` for what each kind of field looks like. */
  readonly screen: ScreenRecord;
  /** Pictures, by the name of their field. */
  readonly art?: Readonly<Record<string, Art>>;
  /** What is wrong from the start. */
  readonly problems?: Problems;
  /** The buttons that work although a mandatory field is empty. By default, all but the first. */
  readonly exits?: readonly string[];
  /** The names of the fields to leave out, given what is filled in so far. */
  omit?(screen: ScreenRecord): Iterable<string>;
  /** Checks a press of a button. Problems, even none (`{}`), keep the form open with all that was typed. */
  submit?(button: string, screen: ScreenRecord): Problems | undefined | Promise<Problems | undefined>;
}
