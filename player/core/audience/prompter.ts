import type { PlayerApi } from "../api.ts";
import type { ExternalLinks } from "../external-links.ts";
import type { Host } from "../ports/host.ts";

/** What the audience's screens need, to ask the viewer and to hand them a link or a file. */
export type Prompter =
  & Pick<PlayerApi, "words" | "ask" | "say">
  & Pick<ExternalLinks, "openAddress">
  & Pick<Host, "saveFile">;
