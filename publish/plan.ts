import type { Access } from "../engine/reel/manifest.ts";

/** A file to carry in a reel: its path, or its name and bytes. */
export type Attached = string | { readonly name: string; readonly bytes: Uint8Array };

/** A subtitle file for a title. It is stored as it is, in whatever encoding. */
export interface SubtitlePlan {
  /** An SRT, VTT or ASS file. */
  file: Attached;
  /** Its language tag, such as `de`. */
  language?: string;
  /** What a menu calls it. */
  name?: string;
}

/** How a title is protected. Given for a reel, these are the defaults of its titles. */
export interface Protection {
  /** The default is `player`, and `code` for a hidden title. */
  access?: Access;
  /** For `code` and `online`. The default is 30, or half of a title shorter than 40; for a hidden title, 0. */
  previewSeconds?: number;
  /** How long each key lasts. The default is 30. */
  periodSeconds?: number;
}

/** One title to pack. */
export interface TitlePlan extends Protection {
  /** The path of its media. */
  file: string;
  /** The default is the file's name. */
  name?: string;
  /** A short name by which the project refers to it. */
  id?: string;
  /** In an update: the id, name or file name of the old title that it continues, if a guess will not do. */
  was?: string;
  /** Leave it out of menus and playlists. It takes neither access nor preview from the reel. */
  hidden?: boolean;
  /** A PNG or JPEG picture. */
  poster?: Attached;
  /** Leave it without a poster, also where `pack` is asked to make them. */
  noPoster?: boolean;
  /** Its subtitle files. */
  subtitles?: readonly SubtitlePlan[];
  /** Further data to sign, by name. */
  sections?: Record<string, unknown>;
}

/** Unlock codes to make. */
export interface CodesPlan {
  /** How many. */
  count: number;
  /** The numbers of the `code` titles that each opens. The default is all that are not hidden. */
  titles?: readonly number[];
  /** Where to write them, one a line. */
  file?: string;
}

/** The reel of which to make a new edition. */
export interface UpdatePlan {
  /** Its path. It must be whole, and of the same identity. */
  reel: string;
  /** Files with its codes. A reel of the first release needs one code of each batch, and later ones need none. */
  codeFiles?: readonly string[];
  /** Go on without the batches of such a reel of which no code is given. */
  dropLostCodes?: boolean;
  /** Titles keep their names and ids, and stay hidden, unless the plan says otherwise. */
  keepTitles?: boolean;
}

/** What to pack. */
export interface ReelPlan extends Protection {
  /** The default is the output's name. */
  name?: string;
  /** The address of the licence and audience server: https, or http on this machine. */
  server?: string;
  /** At least one title. */
  titles: readonly TitlePlan[];
  /** Batches of codes. The default is one code, if a title needs one. */
  codes?: readonly CodesPlan[];
  /** Fonts for its texts and subtitles: files, or the names of installed families. Only the glyphs needed are carried. */
  fonts?: readonly Attached[];
  /** Further files, by the names that `sections` use for them. Anyone can read them. */
  attachments?: Record<string, Attached>;
  /** Further data to sign, by name. Anyone can read it. */
  sections?: Record<string, unknown>;
}
