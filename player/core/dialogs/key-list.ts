import type { Words } from "../../../protocol/catalogue/words.ts";
import { button, formScreen, heading, paragraph } from "../../../screens/form-fields.ts";
import type { CoreOptions } from "../options.ts";
import type { Form } from "./form.ts";

/** A key's name and what it does; false for a row that is left out. */
type Row = readonly [keys: string, does: string] | false;

function rows(words: Words, standard: boolean, hasData: boolean): Row[] {
  const { keyShift: shift, keyEnter: enter, keyLeftRight: leftRight } = words;
  return [
    [standard ? `${words.keySpace}, K` : words.keySpace, words.doesPause],
    !standard && [leftRight, words.doesSkipOrSeek],
    [standard ? leftRight : `${shift}+${leftRight}`, words.doesSeek({ seconds: 5 })],
    standard && ["J, L", words.doesSeek({ seconds: 10 })],
    standard && ["0 – 9", words.doesJump],
    standard && [`${shift}+P, ${shift}+N`, words.doesSkip],
    [words.keyUpDown, words.volume],
    ["M", words.mute],
    [`F, Alt+${enter}`, words.doesFullscreen],
    [words.keyCommaStop, words.doesStep],
    [`${standard ? "<  >" : "[  ]"}  ${words.keyBackspace}`, words.doesSpeed],
    [words.keyPages, words.doesChapter],
    [standard ? "C, A" : "S, A", words.doesTracks],
    ["-  +", words.doesSubtitleSize],
    ["Z, X", words.doesSubtitleDelay],
    standard && ["S", words.doesScreenshot],
    ["T", words.otherTitles],
    [`Tab, ${enter}`, words.doesFocus],
    ["I", words.doesInfo],
    hasData && ["Y", words.data],
    ["?", words.doesKeys],
    [words.keyEscape, standard ? words.doesEscape : words.doesEscapeClassic],
  ];
}

/** The list of keys. */
export function keysForm(words: Words, keymap: CoreOptions["keymap"], hasData: boolean): Form {
  const table = rows(words, keymap !== "classic", hasData).map((row) => row && paragraph(row[1], { label: row[0] }));
  return { screen: formScreen("keys", [heading(words.keys), ...table, button("back", words.back)]) };
}
