import { html } from "hono/html";
import { own } from "../../../protocol/audience/answers.ts";
import { type Question, questionnaireOf } from "../../../protocol/sections/questionnaire.ts";
import type { Counts } from "../counts.ts";
import { questionFigures } from "../figures.ts";
import { readHistory } from "../history.ts";
import type { Html } from "../pages/page.ts";
import { type AnswersRecord, answersRecord } from "../records.ts";
import { ANSWERS } from "../totals.ts";
import type { ReelVisit, View } from "./layout.ts";
import { amount, bars, card, dayName, empty } from "./parts.ts";

/** Texts are taken from this many of the newest profiles. */
const RECENT_PROFILES = 200;
const MOST_TEXTS = 8;

function questionCard(question: Question, counts: Counts, recent: readonly AnswersRecord[]): Html {
  const { id, label, type } = question;
  const { answered, tallies } = questionFigures(question, counts);
  const aside = `${amount(answered)} answered`;
  if (answered === 0) return card(label, empty("No answer yet."));
  if (type !== "text" && type !== "email") return card(label, bars(tallies, answered), aside);
  const texts = recent.filter(({ answers }) => own(answers, id) !== undefined).slice(0, MOST_TEXTS)
    .map(({ answers, time }) =>
      html`<li class="head"><bdi>${answers[id]}</bdi> <span class="quiet">${dayName(Date.parse(time))}</span></li>`
    );
  return card(label, html`<ul class="texts">${texts}</ul>`, `${aside} · the newest`);
}

/** How each question was answered. */
export async function answersView({ store, reel }: ReelVisit): Promise<View> {
  const questions = questionnaireOf(reel)?.questions;
  const view = { title: "Answers", tab: "answers" } as const;
  if (!questions) {
    return {
      ...view,
      content: card("No questionnaire", empty('Give the project file a "questionnaire", and pack it again.')),
    };
  }
  const counts = (await readHistory(store, reel, [ANSWERS]))(ANSWERS);
  const rows = await store.database.queries.selectFrom("profiles").selectAll()
    .where("reel_id", "in", await store.reels.editionIds(reel))
    .where("answered_at", "is not", null).orderBy("answered_at", "desc").limit(RECENT_PROFILES).execute();
  const recent = rows.map(answersRecord);
  const profiles = counts.get("profiles", "all");
  return {
    ...view,
    subtitle: html`From ${amount(profiles)} ${
      profiles === 1 ? "viewer" : "viewers"
    } · <a href="../form/${reel.id}">Open the form</a> ·
      <a href="export?reel=${reel.id}&amp;what=answers&amp;format=csv">Download CSV</a>`,
    content: html`<div class="flow">${questions.map((question) => questionCard(question, counts, recent))}</div>`,
  };
}
