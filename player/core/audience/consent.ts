import type { Reel } from "../../../engine/reel/reel.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import type { Analytics } from "../../../protocol/sections/analytics.ts";
import { button, formScreen, heading, paragraph, radio } from "../../../screens/form-fields.ts";
import type { FieldDefinition } from "../../../screens/record/define.ts";
import type { CoreOptions } from "../options.ts";
import type { Prompter } from "./prompter.ts";

/** The key that opens the viewer's choices. */
export const CHOICES_KEY = "Y";

/** How much of their viewing a viewer shares. */
export type Sharing = NonNullable<CoreOptions["analytics"]>;

/** What the publisher would learn, and why they ask. */
export function consentTexts({ server }: Reel, { message }: Analytics, words: Words): string[] {
  return [...message ? [words.own(message)] : [], words.shareText({ host: new URL(server!).host })];
}

/** The boxes of a group by which the viewer says how much they share. */
export function sharingBoxes(group: string, ticked: Sharing, canLink: boolean, words: Words): FieldDefinition[] {
  const labels = { no: words.no, yes: words.shareAnonymously, ...canLink && { linked: words.shareLinked } };
  return Object.entries(labels).map(([value, label]) => radio(group, value, label, value === ticked));
}

/** Asks on a screen of its own. Undefined when the viewer closes it: that is no for now, and they are asked next time. */
export async function askConsent(
  reel: Reel,
  prompter: Prompter,
  wish: Analytics,
  canLink: boolean,
): Promise<Sharing | undefined> {
  const { words } = prompter;
  const screen = formScreen("analytics", [
    heading(words.shareHeading),
    ...consentTexts(reel, wish, words).map((text) => paragraph(text)),
    paragraph(words.shareNotice({ key: CHOICES_KEY }), { foreground: "grey" }),
    button("no", words.noThanks),
    button("yes", canLink ? words.shareAnonymously : words.yes),
    canLink && button("linked", words.shareLinked),
    wish.privacy && button("privacy", words.privacy),
  ]);
  const pressed = await prompter.ask({
    screen,
    submit(pressed): Record<string, never> | undefined {
      if (pressed !== "privacy") return undefined;
      prompter.openAddress(wish.privacy!);
      return {};
    },
  });
  return pressed as Sharing | undefined;
}
