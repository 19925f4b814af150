import { html } from "hono/html";
import { decide } from "../../../protocol/audience/rules.ts";
import { questionnaireScreen } from "../../../protocol/audience/questionnaire-screen.ts";
import { brandingOf } from "../../../protocol/sections/branding.ts";
import { webControlOf } from "../../../protocol/sections/web-control.ts";
import type { HttpError } from "../../http/refusal.ts";
import type { StoredReel } from "../../reels.ts";
import type { Html, Page } from "../pages/page.ts";
import { questionsOf } from "../profiles.ts";
import type { Reward } from "../rewards.ts";
import { type Filling, screenHtml } from "./screen-html.ts";

const NOTICE = "Answering is up to you, and the public titles play either way. Your answers go to the publisher. " +
  "You can change or erase them afterwards.";

function pageOf(reel: StoredReel, title: string, content: Html, status?: number): Page {
  const accent = brandingOf(reel).colors?.accent;
  const control = webControlOf(reel);
  return {
    title: `${title} · ${reel.name}`,
    body: html`<main class="card stack"><p class="reel" dir="auto">${reel.name}</p>${content}</main>`,
    stylesheet: "form",
    style: accent && `:root { --accent: ${accent} }`,
    scripts: ["bioscope-control.js", "form.js"],
    framers: control?.origins,
    reachesPlayer: true,
    status,
  };
}

/** Controls for the player that opened the page. The script shows them, and hands that player what it is due. */
function playerHtml(playlist: readonly number[], codes: readonly string[]): Html {
  return html`
    <section id="player" aria-label="Your player" hidden data-tailoring="${JSON.stringify({ playlist, codes })}">
      <bioscope-remote></bioscope-remote>
    </section>
  `;
}

/** The questions. `refusal` is why the form has come back, if no field is to blame. */
export function formPage(reel: StoredReel, filling: Filling, refusal?: HttpError): Page {
  const questionnaire = questionsOf(reel);
  const form = screenHtml(questionnaireScreen(questionnaire, NOTICE), questionnaire.questions, filling, reel.id);
  const content = html`${refusal && html`<p class="notice bad" role="alert">${refusal.message}</p>`}${form}`;
  const isBack = refusal !== undefined || Object.keys(filling.problems).length > 0;
  return pageOf(reel, `${isBack ? "Not sent yet: " : ""}${questionnaire.title}`, content, refusal?.status);
}

/** What the answers have earned. */
export function rewardPage(reel: StoredReel, key: string, { playlist, messages, links, codes }: Reward): Page {
  const cards = codes.map(({ title, code }) =>
    html`
      <div class="code stack">
        <span class="quiet">Your code for “<bdi>${reel.titles[title - 1].name}</bdi>”</span>
        <code>${code}</code>
      </div>
    `
  );
  const buttons = links.map(({ url, text }) =>
    html`<a class="button primary" href="${url}" target="_blank" rel="noopener noreferrer" dir="auto">${text}</a>`
  );
  const advice = html`<p class="quiet">In the player, press Y and choose “Enter a code”.</p>`;
  const content = html`
    <header class="stack">
      <h1>Thank you</h1>
      ${messages.map((message) => html`<p class="words" dir="auto">${message}</p>`)}
    </header>
    ${cards.length > 0 && html`<div id="codes" class="stack">${cards}${advice}</div>`}
    ${playerHtml(playlist, codes.map(({ code }) => code))}
    ${buttons.length > 0 && html`<div class="row">${buttons}</div>`}
    <footer class="stack">
      <p
        class="quiet">Keep <a href="?key=${key}" target="_blank">this page's address</a> to come back to your answers. Whoever has it can see them.</p>
      <form class="row" method="post" action="${reel.id}">
        <input type="hidden" name="_key" value="${key}">
        <a class="button" href="?key=${key}&amp;show=form">Change my answers</a>
        <a class="button" href="?key=${key}&amp;show=copy">Save a copy</a>
        <button name="_erase" class="danger">Erase them</button>
      </form>
    </footer>
  `;
  return pageOf(reel, "Thank you", content);
}

/** For a viewer who has given no answers, or has erased them. */
export function withoutAnswersPage(reel: StoredReel, title: string): Page {
  const content = html`
    <header class="stack">
      <h1>${title}</h1>
      <p>The public titles play as always. You can <a href="${reel.id}">answer the questions</a> at any time.</p>
    </header>
    ${playerHtml(decide([], reel.titles, {}).playlist, [])}
  `;
  return pageOf(reel, title, content);
}

/** For a request that cannot be served. */
export function refusalPage(status: number, message: string): Page {
  const body = html`
    <main class="card stack">
      <h1>This did not work</h1>
      <p>${message}</p>
    </main>
  `;
  return { title: "This did not work", body, stylesheet: "form", status };
}
