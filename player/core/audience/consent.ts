import type { Reel } from "../../../engine/reel/reel.ts";
import type { Analytics } from "../../../protocol/sections/analytics.ts";
import { button, formScreen, heading, paragraph } from "../../../screens/form-fields.ts";
import type { Prompter } from "./prompter.ts";
import { CHOICES_KEY } from "./question-screens.ts";
import type { ViewerData } from "./viewer-data.ts";

/** Gives undefined when the viewer closes the question: that is no for now, and they are asked again next time. */
async function askYesOrNo(
  prompter: Prompter,
  id: string,
  texts: string[],
  privacy?: string,
): Promise<boolean | undefined> {
  const [title, ...paragraphs] = texts.filter(Boolean);
  const screen = formScreen(id, [
    heading(title),
    ...paragraphs.map((text) => paragraph(text)),
    paragraph(`Everything plays either way. Press ${CHOICES_KEY} during playback to change your mind.`, {
      foreground: "grey",
    }),
    button("no", "No, thanks"),
    button("yes", "Yes"),
    privacy && button("privacy", "Privacy notice"),
  ]);
  const pressed = await prompter.ask({
    screen,
    submit(pressed): Record<string, never> | undefined {
      if (pressed !== "privacy") return undefined;
      prompter.openAddress(privacy!);
      return {};
    },
  });
  return pressed === undefined ? undefined : pressed === "yes";
}

/** Asks what the viewer has not been asked: whether to share viewing, and then whether with their answers. */
export async function askConsent(reel: Reel, prompter: Prompter, wish: Analytics, data: ViewerData): Promise<void> {
  if (data.choices.analytics === undefined) {
    const analytics = await askYesOrNo(prompter, "analytics", [
      "Share what you watch?",
      wish.message ?? "",
      `The publisher at ${
        new URL(reel.server!).host
      } would learn which parts are watched, paused and replayed, what is ` +
      "clicked, and how well it plays. It is anonymous: nothing in it names you or this computer.",
    ], wish.privacy);
    if (analytics !== undefined) data.choose({ analytics });
  }
  const { analytics, answers, linked: known } = data.choices;
  if (!analytics || !answers || known !== undefined) return;
  const linked = await askYesOrNo(prompter, "analytics-link", [
    "Tie it to your answers?",
    "The publisher would then see what you watch together with the answers that you gave. Otherwise it stays anonymous.",
  ], wish.privacy);
  if (linked !== undefined) data.choose({ linked });
}
