import type { BioscopeError } from "../../../engine/errors.ts";
import { errorText } from "../../../protocol/catalogue/errors.ts";
import { button, checkbox, formScreen, heading, input, paragraph, valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import type { Form, Problems } from "./form.ts";
import type { ExternalLinks } from "../external-links.ts";
import { type RememberingTarget, setRemembering } from "../remembering.ts";
import { type Brand, shortAddress } from "./brand.ts";

/** What the unlock screen needs of a player. */
export type UnlockFormTarget = RememberingTarget & Pick<PlayerApi, "entry" | "track" | "unlock" | "say">;

/** The unlock screen: after a stop with its `error`, or because the viewer asked for it. */
export function unlockForm(
  player: UnlockFormTarget,
  { words, buy }: Brand,
  links: ExternalLinks,
  error?: BioscopeError,
): Form {
  const { name, title: facts } = player.entry!;
  const title = words.own(name);
  const previewed = (facts?.previewSeconds ?? 0) > 0;
  const screen = formScreen("unlock", [
    heading(error && previewed ? words.unlockHeading : words.enterCode),
    error && paragraph((previewed ? words.unlockText : words.lockedText)({ title })),
    input("code", words.code),
    checkbox("remember", words.rememberCode, true),
    button("unlock", words.unlock),
    error && previewed && button("again", words.previewAgain),
    error && player.playlist.order.length > 1 && button("titles", words.otherTitles),
    button("close", error ? words.close : words.back),
    buy && button("buy", shortAddress(buy), { label: words.buy }),
  ]);
  const submit = async (button: string): Promise<Problems | undefined> => {
    if (button === "buy") {
      links.openAddress(buy!);
      return {};
    }
    if (button !== "unlock") return undefined;
    const { code, remember } = valuesOf(screen);
    if (!code) return { code: words.codeEmpty };
    try {
      const tracks = await player.unlock(code, { remember: remember === "yes" });
      if (remember !== "yes") setRemembering(player, false);
      if (error && !tracks.includes(player.track)) return { code: words.codeForOthers({ title }) };
      player.say(words.unlocked);
    } catch (refusal) {
      return { code: errorText(words, refusal) };
    }
  };
  // Anything but the preview's end is a refusal, such as of a code that has expired.
  const problems = error && error.code !== "title-locked" ? { code: errorText(words, error) } : undefined;
  return { screen, art: { buy: { kind: "link", address: buy } }, problems, submit };
}
