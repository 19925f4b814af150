import { checkAnswers } from "../../../protocol/audience/answers.ts";
import { toEml, toMailto } from "../../../protocol/audience/mail-draft.ts";
import {
  DECLINE,
  placeOf,
  questionnaireScreen,
  SEND,
  typedIn,
} from "../../../protocol/audience/questionnaire-screen.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { safeAddress } from "../../../protocol/address.ts";
import { errorText } from "../../../protocol/catalogue/errors.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import type { Analytics } from "../../../protocol/sections/analytics.ts";
import type { ScreenRecord } from "../../../screens/record/screen.ts";
import { button, formScreen, heading, paragraph, valuesOf } from "../../../screens/form-fields.ts";
import type { Problems } from "../dialogs/form.ts";
import type { Answering } from "./answering.ts";
import { CHOICES_KEY as key, consentTexts, type Sharing, sharingBoxes } from "./consent.ts";
import type { Prompter } from "./prompter.ts";

const [SHARING, PRIVACY] = ["_sharing", "_privacy"];

function noticeFor({ server }: Reel, { questionnaire: { email } }: Answering, words: Words): string {
  if (server) return words.answersGo({ host: new URL(server).host, key });
  return (email ? words.answersStayOrMail : words.answersStay)({ key });
}

/** What the viewer said on the questionnaire's screen. */
export interface Reply {
  readonly answered: boolean;
  /** Undefined where that was not asked. */
  readonly sharing: Sharing | undefined;
}

/** Offers the questionnaire, and below it the `consent` that is still to be asked for. Undefined if it is only closed. */
export async function askQuestions(
  reel: Reel,
  prompter: Prompter,
  answering: Answering,
  consent?: { readonly wish: Analytics; readonly ticked: Sharing },
): Promise<Reply | undefined> {
  const [{ questionnaire }, { words }] = [answering, prompter];
  const check = (screen: ScreenRecord): ReturnType<typeof checkAnswers> =>
    checkAnswers(questionnaire.questions, typedIn(screen), words);
  const screen = questionnaireScreen(questionnaire, noticeFor(reel, answering, words), answering.answers, words, {
    fields: consent && [
      paragraph(words.shareQuestion, { name: SHARING }),
      paragraph(consentTexts(reel, consent.wish, words).join(" "), { name: `${SHARING}?`, foreground: "grey" }),
      ...sharingBoxes(SHARING, consent.ticked, true, words),
    ],
    buttons: consent?.wish.privacy ? [button(PRIVACY, words.privacy)] : [],
  });
  const pressed = await prompter.ask({
    screen,
    // Every problem shows at once, by the server's own rules.
    exits: [SEND, DECLINE, PRIVACY],
    omit(screen): string[] {
      const skipped = new Set<string | undefined>(check(screen).skipped);
      return screen.fields.filter((field) => skipped.has(placeOf(field).question)).map(({ name }) => name!);
    },
    async submit(pressed): Promise<Problems | undefined> {
      if (pressed === DECLINE) return undefined;
      if (pressed === PRIVACY) {
        prompter.openAddress(consent!.wish.privacy!);
        return {};
      }
      const { answers, problems } = check(screen);
      if (Object.keys(problems).length > 0) return problems;
      await answering.submit(answers);
    },
  });
  if (pressed === undefined) return undefined;
  const [answered, sharing] = [pressed === SEND, valuesOf(screen)[SHARING] as Sharing | undefined];
  // With no answers there is nothing to tie it to.
  return { answered, sharing: sharing === "linked" && !answering.answers ? "yes" : sharing };
}

function waitingText({ server }: Reel, { questionnaire: { email }, outcome }: Answering, words: Words): string {
  return [
    server && words.answersWait,
    email && (server ? words.canAlsoMail : words.canMail)({ address: email }),
    email && outcome!.unlock.length > 0 && words.replyBringsCode({ key }),
  ].filter(Boolean).join(" ");
}

/** Tells what the answers have earned. It takes a screen only for the publisher's words and links, or answers that wait. */
export async function showOutcome(reel: Reel, prompter: Prompter, answering: Answering): Promise<void> {
  const { messages, links, unlock } = answering.outcome!;
  const [{ waiting }, { words }] = [answering, prompter];
  const opened = unlock.filter((title) => answering.isOpen(title)).map((title) =>
    words.own(reel.titles[title - 1].name)
  );
  const earned = opened.length > 0 && words.nowYours({ titles: opened.join(", ") });
  if (!waiting && messages.length + links.length === 0) return prompter.say(earned || words.thanks);
  const mail = waiting && answering.questionnaire.email ? answering.mail : undefined;
  // Long answers do not fit in an address.
  const mailto = mail && safeAddress(toMailto(mail));
  for (let saved = "";;) {
    const pressed = await prompter.ask({
      screen: formScreen("answered", [
        heading(words.thanks),
        ...messages.map((message) => paragraph(words.own(message))),
        earned && paragraph(earned),
        waiting && paragraph(waitingText(reel, answering, words)),
        saved && paragraph(saved, { foreground: "grey" }),
        button("continue", words.continue),
        ...links.map(({ text }, index) => button(`link${index}`, words.own(text))),
        mailto && button("mailto", words.writeMail),
        mail && button("eml", words.saveMail),
      ]),
    });
    if (pressed === undefined || pressed === "continue") return;
    if (pressed !== "eml") {
      prompter.openAddress(pressed === "mailto" ? mailto! : links[Number(pressed.slice("link".length))].url);
      continue;
    }
    try {
      const file = await prompter.saveFile("answers", "eml", toEml(mail!, Date.now()));
      saved = `${words.savedAs({ file })} ${words.openInMail}`;
    } catch (error) {
      saved = errorText(words, error);
    }
  }
}
