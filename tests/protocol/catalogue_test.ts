import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioscopeError } from "../../engine/errors.ts";
import { normalizeCode, randomCode } from "../../engine/reel/code.ts";
import { checkAnswers } from "../../protocol/audience/answers.ts";
import { ENGLISH } from "../../protocol/catalogue/en.ts";
import { errorText } from "../../protocol/catalogue/errors.ts";
import { allWords, languageName, LANGUAGES, loadLanguage } from "../../protocol/catalogue/languages.ts";
import { ENGLISH_WORDS, wordsIn } from "../../protocol/catalogue/words.ts";
import { wordsOfReel } from "../../protocol/sections/translations.ts";
import { readMe } from "../../publish/carrier/read-me.ts";
import { mutationsOf, runs, typosOf } from "../support/fuzz.ts";

const valuesIn = (text) => [...new Set(text.match(/\{\w+\}/g))].sort();

Deno.test("each language has every text, with the values that the English one has", async () => {
  assert.deepEqual(LANGUAGES, ["en", "es", "fr", "de", "pt", "ru", "ar", "hi", "ja", "zh"]);
  const expected = Object.entries(ENGLISH).filter(([, text]) => text).map(([key, text]) => [key, valuesIn(text)]);
  for (const tag of LANGUAGES.slice(1)) {
    const { texts } = await loadLanguage(tag);
    const found = Object.entries(texts).map(([key, text]) => [key, valuesIn(text)]);
    assert.deepEqual(Object.fromEntries(found), Object.fromEntries(expected), tag);
  }
});

Deno.test("a tag in any spelling finds its language, and what is missing falls back to English", async () => {
  const cases = { "de_AT.UTF-8": "de", "PT-br": "pt", "zh-Hant-TW": "zh", ger: "de", it: "en", C: "en", "": "en" };
  for (const [wanted, tag] of Object.entries(cases)) assert.equal((await loadLanguage(wanted)).tag, tag, wanted);
  assert.equal((await loadLanguage("constructor")).tag, "en");
  const words = wordsIn("de", { back: "Zurück" });
  assert.deepEqual([words.back, words.close, words.volumeAt({ percent: 5 })], ["Zurück", "Close", "Volume 5%"]);
  assert.equal(words.savedAs({ file: "$& {file}" }), "Saved as $& {file}.");
  assert.deepEqual((await allWords()).filter(({ direction }) => direction === "rtl").map((one) => one.language), [
    "ar",
  ]);
  assert.deepEqual(["ger", "es", "ja", "ar"].map((tag) => languageName(tag)), [
    "Deutsch",
    "Español",
    "日本語",
    "العربية",
  ]);
});

Deno.test("a project's translation comes before its wording, and may add a language", async () => {
  const sections = {
    branding: { wording: { unlock: "Let me in", close: "Bye" } },
    translations: {
      pt: { texts: { One: "Um", Two: "Dois", Bye: "Adeus" } },
      "pt-br": { texts: { One: "Primeiro" }, wording: { back: "Volta" } },
      he: { wording: { back: "חזרה" } },
    },
  };
  const wordsFor = async (tag) => wordsOfReel({ name: "A", sections }, tag, await loadLanguage(tag));
  const { own, unlock, close, back, done } = await wordsFor("pt_BR");
  assert.deepEqual(
    [own("One"), own("Two"), own("toString"), unlock, close, back, done],
    ["Primeiro", "Dois", "toString", "Let me in", "Adeus", "Volta", "Concluído"],
  );
  const hebrew = await wordsFor("he-IL");
  assert.deepEqual([hebrew.language, hebrew.direction, hebrew.back, hebrew.done], ["he", "rtl", "חזרה", "Done"]);
  assert.equal((await wordsFor("fa")).direction, "ltr");
});

Deno.test("a refusal shows by its code or kind, and in English by its exact message", async () => {
  const { texts } = await loadLanguage("de");
  const german = wordsIn("de", texts);
  for (
    const [error, shown] of [
      [new BioscopeError("locked", "code-expired", "Exact."), texts["code-expired"]],
      [new BioscopeError("locked", "of-a-later-server", "Exact."), texts.refused],
      [new BioscopeError("input", "empty", "Exact."), texts.unreadable],
      [new TypeError("Exact."), texts.failed],
    ]
  ) assert.deepEqual([errorText(german, error), errorText(ENGLISH_WORDS, error)], [shown, "Exact."]);
  const questions = [{ id: "age", type: "number", whole: true, min: 1, max: 9 }];
  assert.equal(
    checkAnswers(questions, { age: "x" }, german).problems.age,
    "Geben Sie eine ganze Zahl von 1 bis 9 ein.",
  );
});

Deno.test("a code may be typed with the digits of any script", () => {
  const systems = Intl.supportedValuesOf("numberingSystem").map((numberingSystem) =>
    new Intl.NumberFormat("en", { numberingSystem })
  ).filter((format) => /^[\p{Nd}七]$/u.test(format.format(7)));
  assert.ok(systems.length > 60);
  for (const format of systems) {
    const whole = Array.from({ length: 20 }, randomCode).find((one) => new Set(one.match(/\d/g)).size > 3);
    assert.equal(normalizeCode(whole.replace(/\d/g, (digit) => format.format(digit))), whole);
  }
  fc.assert(
    fc.property(fc.constantFrom(...systems), fc.nat(99), (format, age) => {
      assert.equal(checkAnswers([{ id: "age", type: "number" }], { age: format.format(age) }).answers.age, age);
    }),
    runs(300),
  );
});

Deno.test("a carrier's read-me says in each language, under its own name, what is stored", async () => {
  const text = new TextDecoder().decode((await readMe("A course", [], true)).source);
  for (const words of await allWords()) {
    for (const part of [`== ${languageName(words.language)} ==`, words.whatIsStored, words.whatChoicesAreStored]) {
      assert.ok(text.includes(part), part);
    }
  }
});

Deno.test("a reel's translations with any value in any place, and any wanted language, give every text", async () => {
  const sound = {
    translations: {
      de: { texts: { Flour: "Mehl" }, wording: { back: "Retour", savedAs: "In {file}" } },
      "de-AT": { texts: {} },
    },
    branding: { wording: { back: "Flour" } },
  };
  await fc.assert(
    fc.asyncProperty(
      mutationsOf(sound),
      typosOf("de-AT", "de_DE.UTF-8", "ar", "zh-Hant-TW"),
      async (sections, wanted) => {
        const words = wordsOfReel({ name: "A", sections }, wanted, await loadLanguage(wanted), () => {});
        const texts = Object.keys(ENGLISH).map((key) =>
          typeof words[key] === "function" ? words[key]({ file: "f" }) : words[key]
        );
        assert([...texts, words.own("Flour"), words.own("__proto__")].every((text) => typeof text === "string"));
      },
    ),
    runs(300),
  );
});
