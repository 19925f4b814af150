import type { Reel } from "../../../engine/reel/reel.ts";
import { profileId } from "../../../protocol/audience/messages.ts";
import { errorText } from "../../../protocol/catalogue/errors.ts";
import { button, formScreen, heading, input, paragraph, valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import { confirm } from "../dialogs/confirm.ts";
import type { Problems } from "../dialogs/form.ts";
import type { Answering } from "./answering.ts";
import { type Sharing, sharingBoxes } from "./consent.ts";
import type { Prompter } from "./prompter.ts";
import { showOutcome } from "./question-screens.ts";
import type { ViewerData } from "./viewer-data.ts";

/** What the screen shows and changes. */
export interface ChoicesTarget {
  readonly player: Pick<PlayerApi, "words" | "ask" | "unlock" | "goTo">;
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
  const { words } = player;
  const screen = formScreen("reply-code", [
    heading(words.enterCode),
    input("code", words.replyCode, { mandatoryEntry: true }),
    button("unlock", words.unlock),
    button("back", words.back),
  ]);
  let tracks: number[] = [];
  await player.ask({
    screen,
    async submit(pressed): Promise<Problems | undefined> {
      try {
        if (pressed === "unlock") tracks = await player.unlock(valuesOf(screen).code, { remember: "earned" });
      } catch (error) {
        return { code: errorText(words, error) };
      }
    },
  });
  if (tracks.length > 0) await player.goTo(tracks[0]);
}

async function erase(audience: ChoicesTarget): Promise<string> {
  const { player, reel, data: { choices: { viewer } } } = audience;
  const { words } = player;
  if (!await confirm(player, "erase", words.eraseHeading, words.eraseText, words.eraseYes)) return "";
  await audience.erase();
  const mailed = viewer && !reel.server && audience.answering?.questionnaire.email;
  return mailed
    ? `${words.erased} ${words.erasedButMailed({ address: mailed, profile: profileId(viewer) })}`
    : words.erased;
}

async function saveCopy(audience: ChoicesTarget): Promise<string> {
  const { words, saveFile } = audience.prompter;
  return words.savedAs({ file: await saveFile("my-data", "json", JSON.stringify(await audience.export(), null, 2)) });
}

/** Shows the screen where a viewer changes their mind, and exports or erases their data. */
export async function showChoices(audience: ChoicesTarget): Promise<void> {
  const { player, prompter, reel, answering, player: { words } } = audience;
  for (let note = "";;) {
    const before = audience.sharing;
    const canLink = answering?.answers !== undefined || before === "linked";
    const screen = formScreen("choices", [
      heading(words.data),
      note && paragraph(note),
      ...audience.canShare ? [paragraph(words.shareQuestion), ...sharingBoxes("sharing", before, canLink, words)] : [],
      button("done", words.done),
      answering && button("answer", answering.answers ? words.changeAnswers : words.answerQuestions),
      answering?.waiting && answering.questionnaire.email && button("mail", words.mailAnswers),
      answering && button("code", words.enterCode),
      button("export", words.saveCopy),
      button("erase", words.erase),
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
      note = pressed === "erase" ? await erase(audience) : await saveCopy(audience);
    } catch (error) {
      note = `${errorText(words, error)} ${words.tryLater}`;
    }
  }
}
