import { html } from "hono/html";
import { checkAnswers, type Checked } from "../../../protocol/audience/answers.ts";
import type { Question } from "../../../protocol/sections/questionnaire.ts";
import { refusalFor } from "../../http/refusal.ts";
import type { CodeFacts } from "../../licence/code-facts.ts";
import { MAX_PLAYS, MAX_SEATS } from "../../licence/terms.ts";
import type { StoredReel } from "../../reels.ts";
import { DAY_MS } from "../counting.ts";
import type { Html } from "../pages/page.ts";
import { notice, postForm, type ReelVisit, type View } from "./layout.ts";
import { amount, card, dayName, empty, table } from "./parts.ts";

/** More are made with `admin codes`. */
export const MAX_DASHBOARD_CODES = 1000;
const PAGE_CODES = 25;

const whole = (id: string, label: string, max: number): Question => ({
  id,
  label,
  type: "number",
  whole: true,
  min: 1,
  max,
});
/** The form is checked as a questionnaire is. */
const TERMS: readonly Question[] = [
  { ...whole("count", "How many", MAX_DASHBOARD_CODES), required: true },
  whole("plays", "Plays", MAX_PLAYS),
  whole("minutes", "Minutes", 10_000_000),
  whole("days", "Days of use", 36_500),
  { ...whole("seats", "Seats", MAX_SEATS), required: true },
  { id: "label", label: "Label", type: "text" },
];

/** What an action leaves on the page. */
interface Aftermath {
  readonly top?: Html;
  readonly problems?: Checked["problems"];
  /** The codes to list in place of the usual page. */
  readonly found?: CodeFacts[];
}

const onlineTitles = ({ titles }: StoredReel): StoredReel["titles"] =>
  titles.filter(({ access }) => access === "online");

function makeForm(visit: ReelVisit, problems: Checked["problems"] | undefined): Html {
  // A form that was refused comes back as it was.
  const typed = problems && visit.fields;
  const inputs = TERMS.map(({ id, label, type, required }) =>
    html`
      <label class="field">${label}
        <input name="${id}" value="${typed?.get(id) ?? (required ? "1" : "")}" aria-invalid="${String(
          Boolean(problems?.[id]),
        )}"
          inputmode="${type === "number" ? "numeric" : "text"}" placeholder="${type === "number" && !required
            ? "No limit"
            : ""}">
        ${problems?.[id] && html`<span class="problem">${problems[id]}</span>`}
      </label>
    `
  );
  const box = (name: string, value: string | number, label: string, usual: boolean): Html => {
    const isTicked = typed?.has(name, String(value)) ?? usual;
    return html`
      <label
        class="row"><input type="checkbox" name="${name}" value="${value}" ${isTicked
          ? "checked"
          : ""}><bdi>${label}</bdi></label>
    `;
  };
  const titles = onlineTitles(visit.reel).map(({ number, name, hidden }) => box("title", number, name, !hidden));
  const content = html`
    <div class="fields">${inputs}</div>
    <fieldset class="row titles"><legend class="field">They open</legend>${titles}</fieldset>
    ${problems?.title && html`<p class="problem">${problems.title}</p>`}
    ${box("bind", "yes", "Only on the first player that uses each", false)}
    <div><button class="primary">Make codes</button></div>
  `;
  return postForm(visit, "make-codes", content);
}

function codeTable(visit: ReelVisit, codes: readonly CodeFacts[]): Html {
  const used = (count: number, limit: number | null): string =>
    amount(Math.round(count)) + (limit === null ? "" : ` of ${amount(limit)}`);
  const revoke = ({ id, status }: CodeFacts): Html | false => {
    const form = postForm(
      visit,
      "revoke-code",
      html`<button class="danger" name="code" value="${id}">Yes, for good</button>`,
    );
    return status !== "revoked" && html`<details><summary class="danger">Revoke</summary>${form}</details>`;
  };
  return table(codes, [
    [
      "Id",
      ({ id, label, order }) =>
        html`<code title="${id}">${id.slice(0, 8)}</code> <bdi class="quiet">${label ?? order}</bdi>`,
    ],
    ["Status", ({ status }) => html`<span class="tag ${status}">${status.replace("-", " ")}</span>`],
    ["Plays", ({ playsUsed, plays }) => used(playsUsed, plays), "number roomy"],
    ["Minutes", ({ minutesUsed, minutes }) => used(minutesUsed, minutes), "number roomy"],
    ["Made", ({ madeAt }) => dayName(Date.parse(madeAt)), "number roomy"],
    ["Ends", ({ endsAt }) => endsAt?.slice(0, 10) ?? "–", "number roomy"],
    ["Action", revoke, "number"],
  ]);
}

/** Codes: a form to make them, and a page of those that there are. */
export async function codesView(visit: ReelVisit, { top, problems, found }: Aftermath = {}): Promise<View> {
  const { store, reel, fields } = visit;
  const view = { title: "Codes", tab: "codes" } as const;
  if (onlineTitles(reel).length === 0) {
    const why =
      "This reel has no title with online access. Offline codes are made when it is packed, and cannot be revoked.";
    return { ...view, content: card("No codes to manage", empty(why)) };
  }
  const page = found ??
    await store.codes.list({ reel: reel.id, after: fields.get("after") ?? undefined, limit: PAGE_CODES + 1 });
  const more = page.length > PAGE_CODES &&
    html`<a href="codes?reel=${reel.id}&amp;after=${page[PAGE_CODES - 1].id}">Next page</a>`;
  const search = html`
    <div
      class="grow"><input name="code" aria-label="A code, its id, a label or an order" placeholder="A code, a label or an order" autocomplete="off" required></div>
    <button>Find</button>
  `;
  const list = page.length > 0
    ? codeTable(visit, page.slice(0, PAGE_CODES))
    : empty(found ? "No such code." : "No codes yet.");
  const aside = found ? html`<a href="codes?reel=${reel.id}">Show all</a>` : more;
  return {
    ...view,
    subtitle: "The server keeps only a code's hash, so a code is shown once.",
    content: html`${top}${card("Make codes", makeForm(visit, problems))}${
      card("Issued codes", html`${postForm(visit, "find-code", search, "row")}${list}`, aside)
    }`,
  };
}

export async function makeCodes(visit: ReelVisit): Promise<View> {
  const { store, reel, fields } = visit;
  const checked = checkAnswers(TERMS, Object.fromEntries(fields));
  const titles = fields.getAll("title").map(Number);
  const problems = { ...checked.problems, ...titles.length === 0 && { title: "Choose at least one title." } };
  if (Object.keys(problems).length > 0) return await codesView(visit, { problems });
  const { count, days, ...limits } = checked.answers as { count: number; days?: number };
  const terms = {
    ...limits,
    covers: [{ reel: reel.id, titles }],
    validSeconds: days && days * DAY_MS / 1000,
    bind: fields.has("bind"),
  };
  const text = `${(await store.codes.make(terms, count)).join("\n")}\n`;
  const download = html`<a download="codes.txt" href="data:text/plain,${encodeURIComponent(text)}">Download them</a>`;
  const top = card(
    "Your new codes",
    html`${notice("Keep them now: they cannot be shown again.")}<pre id="new-codes" tabindex="0">${text}</pre>`,
    download,
  );
  return await codesView(visit, { top });
}

export async function findCode(visit: ReelVisit): Promise<View> {
  const { store: { codes }, reel: { id: reel }, fields } = visit;
  const text = fields.get("code")?.trim() ?? "";
  // Most texts are not of every kind, and are refused as that kind.
  const noneIfRefused = (error: unknown): never[] | Promise<never> => refusalFor(error) ? [] : Promise.reject(error);
  const found = [
    await codes.inspect(text).catch(noneIfRefused),
    await codes.list({ reel, order: text }).catch(noneIfRefused),
    await codes.list({ reel, label: text, limit: PAGE_CODES }).catch(noneIfRefused),
  ].flat();
  return await codesView(visit, { found });
}

export async function revokeCode(visit: ReelVisit): Promise<View> {
  const code = await visit.store.codes.revoke(visit.fields.get("code") ?? "");
  return await codesView(visit, { top: notice(`Code ${code.id.slice(0, 8)} is revoked.`), found: [code] });
}
