import { rejects } from "node:assert/strict";
import { packProject, PROJECT, QUESTIONS } from "../support/audience.ts";
import { tempFolder } from "../support/run.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const asking = (...questions) => ({ questionnaire: { questions }, rules: undefined });
const ruling = (rule) => ({ rules: [{ message: "Hello", ...rule }] });

Deno.test("pack refuses a questionnaire, rule or page that could not work, with its line and cause", async () => {
  using folder = tempFolder();
  const cases = [
    [asking(QUESTIONS[0], QUESTIONS[0]), /id of an earlier question/],
    [asking(QUESTIONS[1], QUESTIONS[0]), /no earlier question "role"/],
    [asking({ id: "a", label: "A", choices: ["x", "X"] }), /given twice/],
    [asking({ id: "a", label: "A", maxLength: 2001 }), /maxLength.*2000/],
    [asking({ id: "a", label: "A", choices: times(301, String) }), /choices.*300/],
    [asking(...times(101, (index) => ({ id: `q${index}`, label: "A" }))), /questions.*100/],
    [ruling({ if: { role: "teachr" } }), /Did you mean "teacher"/],
    [ruling({ if: { note: { atLeast: 1 } } }), /does not apply to a question of type text/],
    [ruling({ if: times(101, () => ({ role: "other" })) }), /if.*100/],
    [ruling({ unlock: "intro" }), /is not hidden/],
    [ruling({ link: "javascript:alert(1)" }), /http, https or mailto/],
    [{ rules: times(1001, () => ({ message: "Hello" })) }, /rules.*1000/],
    [{ webControl: "http://publisher.example/" }, /must be an https/],
    [{ webControl: { origins: times(21, (index) => `https://${index}.example`) } }, /origins.*20/],
    [{ rules: undefined, titles: [{ file: "clip.mp4" }], server: undefined, analytics: true }, /needs a "server"/],
  ];
  for (const [changes, cause] of cases) {
    const project = { ...PROJECT, server: "https://publisher.example", ...changes };
    await rejects(packProject(folder, project), new RegExp(`project.jsonc, line \\d+.*${cause.source}`));
  }
});
