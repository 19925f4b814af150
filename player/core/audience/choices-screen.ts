import type { Reel } from "../../../engine/reel/reel.ts";
import { profileId } from "../../../protocol/audience/messages.ts";
import { messageOf } from "../../../engine/errors.ts";
import { button, formScreen, heading, input, paragraph, radio, valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import { confirm } from "../dialogs/confirm.ts";
import type { Problems } from "../dialogs/form.ts";
import type { CoreOptions } from "../options.ts";
import type { Answering } from "./answering.ts";
import type { Prompter } from "./prompter.ts";
import { showOutcome } from "./question-screens.ts";
import type { ViewerData } from "./viewer-data.ts";

/** How much of their viewing a viewer shares. */
export type Sharing = NonNullable<CoreOptions["analytics"]>;

/** What the screen shows and changes. */
export interface ChoicesTarget {
  readonly player: Pick<PlayerApi, "ask" | "unlock" | "goTo">;
  readonly prompter: Prompter;
  readonly reel: Reel;
  readonly data: ViewerData;
  readonly answering: Answering | undefined;
  readonly canShare: boolean;
  readonly sharing: Sharing;
  share(sharing: Sharing): Promise<void>;
  offerQuestions(): Promise<void>;
  export(): Promise<object>;
  erase(): Promise<void>;
}

async function askCode(player: ChoicesTarget["player"]): Promise<void> {
  const screen = formScreen("reply-code", [
    heading("Enter a code"),
    input("code", "The code from the publisher's reply", { mandatoryEntry: true }),
    button("unlock", "Unlock"),
    button("back", "Back"),
  ]);
  let tracks: number[] = [];
  await player.ask({
    screen,
    async submit(pressed): Promise<Problems | undefined> {
      try {
        if (pressed === "unlock") tracks = await player.unlock(valuesOf(screen).code, { remember: true });
      } catch (error) {
        return { code: messageOf(error) };
      }
    },
  });
  if (tracks.length > 0) await player.goTo(tracks[0]);
}

async function erase(audience: ChoicesTarget): Promise<string> {
  const { player, reel, data: { choices: { viewer } } } = audience;
  const text =
    "Your answers and what you have watched are erased, here and on the publisher's server. Your codes stay.";
  if (!await confirm(player, "erase", "Erase your data?", text, "Erase it")) return "";
  await audience.erase();
  const mailed = viewer && !reel.server && audience.answering?.questionnaire.email;
  return `Your data is erased.${mailed ? ` If you mailed answers, ask ${mailed} to erase ${profileId(viewer)}.` : ""}`;
}

/** Shows the screen where a viewer changes their mind, and exports or erases their data. */
export async function showChoices(audience: ChoicesTarget): Promise<void> {
  const { player, prompter, reel, answering } = audience;
  for (let note = "";;) {
    const before = audience.sharing;
    const option = (value: Sharing, label: string): ReturnType<typeof radio> =>
      radio("sharing", value, label, value === before);
    const screen = formScreen("choices", [
      heading("Your data"),
      note && paragraph(note),
      ...audience.canShare
        ? [
          paragraph("Share what you watch with the publisher?"),
          option("no", "No"),
          option("yes", "Yes, anonymously"),
          (answering?.answers || before === "linked") && option("linked", "Yes, together with my answers"),
        ]
        : [],
      button("done", "Done"),
      answering && button("answer", answering.answers ? "Change my answers" : "Answer the questions"),
      answering?.waiting && answering.questionnaire.email && button("mail", "Mail my answers"),
      answering && button("code", "Enter a code"),
      button("export", "Save a copy"),
      button("erase", "Erase my data"),
    ]);
    // Enter ticks the box that has the focus, and must not change the choice by itself.
    screen.cursor = screen.fields.find(({ name }) => name === `sharing=${before}`) ?? screen.cursor;
    const pressed = await player.ask({ screen });
    const { sharing = before } = valuesOf(screen) as { sharing?: Sharing };
    // A no counts however the screen is left, and a yes only with a button.
    if (sharing !== before && (pressed !== undefined || sharing === "no")) await audience.share(sharing);
    if (pressed === "answer") return await audience.offerQuestions();
    if (pressed === "mail") return await showOutcome(reel, prompter, answering!);
    if (pressed === "code") return await askCode(player);
    if (pressed !== "export" && pressed !== "erase") return;
    try {
      if (pressed === "erase") note = await erase(audience);
      else {note = `Saved as ${await prompter.saveFile(
          "my-data",
          "json",
          JSON.stringify(await audience.export(), null, 2),
        )}.`;}
    } catch (error) {
      note = `${messageOf(error)} Please try again later.`;
    }
  }
}
