/// <reference lib="dom" />
// The script of the server's questionnaire. The page works without it.
import type { Question } from "../../protocol/sections/questionnaire.ts";
import { checkAnswers } from "../../protocol/audience/answers.ts";
import type { Remote, Tailoring } from "./remote.ts";

/** Once the player has the codes, the viewer need not type them. */
const dropCodes = (): void => document.getElementById("codes")?.remove();

function followConditions(form: HTMLFormElement): void {
  const questions: Question[] = JSON.parse(form.dataset.questions!);
  const update = (): void => {
    const data = new FormData(form);
    const { skipped } = checkAnswers(questions, Object.fromEntries(questions.map(({ id }) => [id, data.getAll(id)])));
    for (const { id } of questions) document.getElementById(`question-${id}`)!.hidden = skipped.includes(id);
  };
  addEventListener("input", update);
  addEventListener("pageshow", update);
  update();
}

/** Only the origins in the reel's manifest may frame this page, so it can tell its parent anything. */
function tellParent(tailoring: Tailoring | undefined): void {
  const root = document.documentElement;
  root.classList.add("framed");
  const tellHeight = (): void => parent.postMessage({ bioscope: "height", pixels: root.offsetHeight + 1 }, "*");
  // At once too: a frame that is out of view is not drawn, and so observes nothing.
  tellHeight();
  new ResizeObserver(tellHeight).observe(root);
  addEventListener("message", ({ source, data }) => source === parent && data?.bioscope === "tailored" && dropCodes());
  if (tailoring) parent.postMessage({ bioscope: "tailoring", ...tailoring }, "*");
}

function drivePlayer(player: Remote, tailoring: Tailoring | undefined): void {
  if (!tailoring || player.status === "absent") return;
  document.getElementById("player")!.hidden = false;
  // If that fails, the codes are on the page to type.
  player.tailor(tailoring).then(dropCodes, () => {});
}

const form = document.querySelector<HTMLFormElement>("form[data-questions]");
const outcome = document.querySelector<HTMLElement>("[data-tailoring]")?.dataset.tailoring;
const tailoring = outcome ? JSON.parse(outcome) : undefined;
const { Bioscope } = globalThis as { Bioscope?: { player: Remote } };
if (form) followConditions(form);
document.getElementById("problems")?.focus();
if (parent !== self) tellParent(tailoring);
else if (Bioscope) drivePlayer(Bioscope.player, tailoring);
