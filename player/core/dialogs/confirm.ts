import { button, formScreen, heading, paragraph } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";

/** Asks the viewer a question that starts on No. With no display, the answer is no. */
export async function confirm(
  player: Pick<PlayerApi, "words" | "ask">,
  id: string,
  title: string,
  text: string,
  yes: string,
): Promise<boolean> {
  const screen = formScreen(id, [
    heading(title),
    paragraph(text),
    button("no", player.words.noThanks),
    button("yes", yes),
  ]);
  return await player.ask({ screen }) === "yes";
}
