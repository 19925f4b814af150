import { checkAnswers } from "../../../protocol/audience/answers.ts";
import { toEml, toMailto } from "../../../protocol/audience/mail-draft.ts";
import {
  DECLINE,
  placeOf,
  questionnaireScreen,
  SEND,
  typedIn,
} from "../../../protocol/audience/questionnaire-screen.ts";
import { messageOf } from "../../../engine/errors.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { safeAddress } from "../../../protocol/address.ts";
import type { ScreenRecord } from "../../../screens/record/screen.ts";
import { button, formScreen, heading, paragraph } from "../../../screens/form-fields.ts";
import type { Problems } from "../dialogs/form.ts";
import type { Answering } from "./answering.ts";
import type { Prompter } from "./prompter.ts";

/** The key that opens the viewer's choices. */
export const CHOICES_KEY = "Y";

function noticeFor({ server }: Reel, { questionnaire: { email } }: Answering): string {
  const fate = server
    ? `go to the publisher at ${new URL(server).host}, and are kept on this computer`
    : `stay on this computer${email ? ", unless you choose to mail them" : ""}`;
  return `Answering is up to you. Your answers ${fate}. Press ${CHOICES_KEY} during playback to change or erase them.`;
}

/** Offers the questionnaire, and gives whether it was answered, declined or only closed. */
export async function askQuestions(
  reel: Reel,
  prompter: Prompter,
  answering: Answering,
): Promise<"answered" | "declined" | undefined> {
  const { questionnaire } = answering;
  const check = (screen: ScreenRecord): ReturnType<typeof checkAnswers> =>
    checkAnswers(questionnaire.questions, typedIn(screen));
  const pressed = await prompter.ask({
    screen: questionnaireScreen(questionnaire, noticeFor(reel, answering), answering.answers),
    // Every problem shows at once, by the server's own rules.
    exits: [SEND, DECLINE],
    omit(screen): string[] {
      const skipped = new Set<string | undefined>(check(screen).skipped);
      return screen.fields.filter((field) => skipped.has(placeOf(field).question)).map(({ name }) => name!);
    },
    async submit(pressed, screen): Promise<Problems | undefined> {
      if (pressed !== SEND) return undefined;
      const { answers, problems } = check(screen);
      if (Object.keys(problems).length > 0) return problems;
      await answering.submit(answers);
    },
  });
  if (pressed !== SEND) return pressed === DECLINE ? "declined" : undefined;
  await showOutcome(reel, prompter, answering);
  return "answered";
}

function waitingText({ server }: Reel, { questionnaire: { email }, outcome }: Answering): string {
  const reply = outcome!.unlock.length > 0 ? ` Its reply brings a code: press ${CHOICES_KEY} to enter that.` : "";
  const later = "The publisher cannot be reached now. Your answers wait here, and go when there is a connection.";
  const mail = `You can ${server ? "also " : ""}send them as a sealed e-mail to ${email}.${reply}`;
  return [server && later, email && mail].filter(Boolean).join(" ");
}

/** Shows what the answers have earned and, while they wait, the ways to mail them. */
export async function showOutcome(reel: Reel, prompter: Prompter, answering: Answering): Promise<void> {
  const { messages, links, unlock } = answering.outcome!;
  const { waiting } = answering;
  const opened = unlock.filter((title) => answering.isOpen(title)).map((title) => reel.titles[title - 1].name);
  const mail = waiting && answering.questionnaire.email ? answering.mail : undefined;
  // Long answers do not fit in an address.
  const mailto = mail && safeAddress(toMailto(mail));
  for (let saved = "";;) {
    const pressed = await prompter.ask({
      screen: formScreen("answered", [
        heading("Thank you"),
        ...messages.map((message) => paragraph(message)),
        opened.length > 0 && paragraph(`Now yours to watch: ${opened.join(", ")}.`),
        waiting && paragraph(waitingText(reel, answering)),
        saved && paragraph(saved, { foreground: "grey" }),
        button("continue", "Continue"),
        ...links.map(({ text }, index) => button(`link${index}`, text)),
        mailto && button("mailto", "Write the e-mail"),
        mail && button("eml", "Save it as a file"),
      ]),
    });
    if (pressed === undefined || pressed === "continue") return;
    if (pressed !== "eml") {
      prompter.openAddress(pressed === "mailto" ? mailto! : links[Number(pressed.slice("link".length))].url);
      continue;
    }
    try {
      saved = `Saved as ${await prompter.saveFile(
        "answers",
        "eml",
        toEml(mail!, Date.now()),
      )}. Open it in any mail program.`;
    } catch (error) {
      saved = messageOf(error);
    }
  }
}
