import { deepEqual, equal, match, ok } from "node:assert/strict";
import * as fc from "fast-check";
import { checkAnswers, holds } from "../../protocol/audience/answers.ts";
import { decide } from "../../protocol/audience/rules.ts";
import { questionnaireScreen, typedIn } from "../../protocol/audience/questionnaire-screen.ts";
import { runs } from "../support/fuzz.ts";

const choices = (...values) => values.map((value) => ({ value, label: `The ${value}` }));
const QUESTIONS = [
  { id: "role", label: "Role", type: "choice", required: true, choices: choices("yes", "no", "a=b") },
  { id: "age", label: "Age", type: "number", min: 0, max: 5000, if: [[{ question: "role", oneOf: ["yes"] }]] },
  { id: "tags", label: "Tags", type: "choices", choices: choices("x", "y=1", "ü+") },
  { id: "constructor", label: "Note", type: "text", maxLength: 12 },
  { id: "mail", label: "Mail", type: "email" },
];
const check = (typed) => checkAnswers(QUESTIONS, { role: "yes", ...typed });

const typedAnswers = fc.record({
  role: fc.constantFrom("yes", "no", "a=b", " NO "),
  age: fc.oneof(fc.integer({ min: -5, max: 99 }), fc.constantFrom("1,5", "", "x")),
  tags: fc.subarray(["ü+", "x", "y=1"]),
  constructor: fc.string({ unit: "binary", maxLength: 14 }),
}, { requiredKeys: [] });

Deno.test("answers are read as people type them", () => {
  for (const [typed, age] of [["1,5", 1.5], [" 42 ", 42], ["４２", 42], ["٤٢", 42], ["1 200", 1200], ["-0", 0]]) {
    equal(check({ age: typed }).answers.age, age);
  }
  for (const role of [" YES ", "the yes", true, ["yes"]]) equal(check({ role }).answers.role, "yes");
  deepEqual(check({ tags: ["Y=1", "x", "x"], constructor: "a\r\nb" }).answers, {
    role: "yes",
    tags: ["x", "y=1"],
    constructor: "a b",
  });
});

Deno.test("each wrong answer gets its own reason", () => {
  const cases = [
    ["role", "", /Choose one/],
    ["role", "maybe", /from the list/],
    ["role", ["yes", "no"], /only one/],
    ["age", "1,200", /two ways/],
    ["age", "5001", /from 0 to 5000/],
    ["age", "1e3", /a number/],
    ["constructor", "😀".repeat(13), /at most 12 characters. This has 13/],
    ["constructor", { a: 1 }, /as text/],
    ["mail", "a@b.example\r\nBcc: c@d.example", /an address/],
  ];
  for (const [id, typed, reason] of cases) {
    const { problems } = check({ [id]: typed });
    deepEqual(Object.keys(problems), [id]);
    match(problems[id], reason);
  }
});

Deno.test("a question whose condition fails is neither checked nor kept", () => {
  deepEqual(check({ role: "no", age: "nonsense" }), { answers: { role: "no" }, problems: {}, skipped: ["age"] });
});

Deno.test("whatever is sent, checked answers pass again unchanged", async () => {
  const anything = fc.dictionary(fc.constantFrom(...QUESTIONS.map(({ id }) => id), "__proto__"), fc.jsonValue());
  await fc.assert(
    fc.property(fc.oneof(anything, typedAnswers), (typed) => {
      const { answers } = checkAnswers(QUESTIONS, typed);
      deepEqual(checkAnswers(QUESTIONS, JSON.parse(JSON.stringify(answers))).answers, answers);
    }),
    runs(2000),
  );
});

Deno.test("the screen record gives back the answers that it was filled with", async () => {
  await fc.assert(
    fc.property(typedAnswers, (typed) => {
      const { answers } = checkAnswers(QUESTIONS, typed);
      const screen = questionnaireScreen({ title: "T", questions: QUESTIONS }, "Notice", answers);
      deepEqual(checkAnswers(QUESTIONS, typedIn(screen)).answers, answers);
    }),
    runs(300, 2),
  );
});

Deno.test("each test of a condition holds for the answers that it describes", () => {
  const answers = { age: 30, tags: ["x", "y"], note: "I like STARS" };
  const cases = [
    ["age", { atLeast: 30, atMost: 30 }, { atLeast: 31 }],
    ["age", { oneOf: [1, 30] }, { atMost: 29 }],
    ["tags", { allOf: ["x", "y"] }, { allOf: ["x", "z"] }],
    ["tags", { noneOf: ["z"] }, { noneOf: ["y"] }],
    ["note", { contains: "stars" }, { contains: "moon" }],
    ["missing", { answered: false, noneOf: ["x"] }, { atMost: 5 }],
  ];
  for (const [question, ...tests] of cases) {
    const [yes, no] = tests.map((test) => ({ question, ...test }));
    deepEqual([[[yes]], [[no]], [[yes, no]], [[no], [yes]]].map((one) => holds(one, answers)), [
      true,
      false,
      false,
      true,
    ]);
  }
});

Deno.test("rules give a title exactly when a rule that applies names it", async () => {
  const titles = [false, false, true, true, true].map((hidden) => ({ hidden }));
  const tag = fc.constantFrom("a", "b", "c");
  const rule = fc.record({
    tag,
    otherwise: fc.boolean(),
    stop: fc.boolean(),
    playlist: fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 3 }),
    unlock: fc.subarray([3, 4, 5]),
  }, { requiredKeys: [] });
  await fc.assert(
    fc.property(fc.array(rule, { maxLength: 6 }), fc.uniqueArray(tag), (rules, tags) => {
      const packed = rules.map((one) => ({ ...one, if: one.tag && [[{ question: "tags", oneOf: [one.tag] }]] }));
      const { playlist, unlock } = decide(packed, titles, { tags });
      const met = rules.filter((one) => !one.tag || tags.includes(one.tag))
        .filter((one, index) => index === 0 || !one.otherwise);
      const applied = met.slice(0, met.findIndex(({ stop }) => stop) + 1 || undefined);
      const named = applied.flatMap((one) => [...one.playlist ?? [], ...one.unlock ?? []]);
      deepEqual(new Set(unlock), new Set(named.filter((title) => title > 2)));
      equal(new Set(playlist).size, playlist.length);
      equal(playlist[0], applied.find((one) => one.playlist)?.playlist[0] ?? 1);
      ok(named.every((title) => playlist.includes(title)));
    }),
    runs(2000, 3),
  );
});

Deno.test("a rule's link that is not a web or mail address is left out", () => {
  deepEqual(decide([{ link: { url: "javascript:alert(1)", text: "x" } }], [], {}).links, []);
});
