import { html } from "hono/html";
import { clockTime } from "../../../platform/files/time.ts";
import { HttpError } from "../../http/refusal.ts";
import type { StoredTitle } from "../../reels.ts";
import { DAY_MS, type Stage } from "../counting.ts";
import { type TitleFigures, titleFigures } from "../figures.ts";
import { readHistory } from "../history.ts";
import type { Html } from "../pages/page.ts";
import { ANSWERS, WHOLE_REEL } from "../totals.ts";
import { daysChart, retentionChart, sparkline } from "./charts.ts";
import { glossary } from "./glossary.ts";
import type { ReelVisit, View, Visit } from "./layout.ts";
import { amount, bars, card, duration, empty, facts, headlines, percent, table } from "./parts.ts";

const DAYS = 30;
const PAGE_TITLES = 50;
const MOST_CLICKS = 20;
const STAGE_NAMES: Record<Stage, string> = {
  started: "Started",
  previewed: "Reached the end of the preview",
  unlocked: "Had a code",
  completed: "Completed",
};

/** Every reel, as its newest edition. */
export async function reelsView({ store }: Visit): Promise<View> {
  const rows = [];
  for (const reel of (await store.reels.newest()).reverse()) {
    const totals = await readHistory(store, reel, [WHOLE_REEL, ANSWERS]);
    rows.push({ reel, viewing: totals(WHOLE_REEL), answers: totals(ANSWERS).get("profiles", "all") });
  }
  const list = table(rows, [
    ["Reel", ({ reel }) => html`<a href="reel?reel=${reel.id}"><bdi>${reel.name}</bdi></a>`],
    ["Id", ({ reel }) => html`<code class="quiet">${reel.id.slice(0, 8)}</code>`, "roomy"],
    ["Edition", ({ reel }) => amount(reel.edition), "number roomy"],
    ["Titles", ({ reel }) => amount(reel.titles.length), "number roomy"],
    ["Runs", ({ viewing }) => amount(viewing.get("runs", "all")), "number"],
    ["Plays", ({ viewing }) => amount(viewing.get("stages", "started")), "number roomy"],
    ["Watched", ({ viewing }) => duration(viewing.get("watched", "ms") / 1000), "number roomy"],
    ["Answers", ({ answers }) => amount(answers), "number"],
  ]);
  const none = empty("No reel is registered yet. Run: bioscope admin add REEL --identity FILE");
  return {
    title: "Reels",
    content: html`${card("Newest first", rows.length > 0 ? list : none)}${
      rows.length > 0 && glossary(["Runs", "Plays", "Time watched", "Answers"])
    }`,
  };
}

/** One reel, with a line for each title. */
export async function reelView({ store, reel, fields }: ReelVisit): Promise<View> {
  const from = Math.max(0, Math.floor(Number(fields.get("from"))) || 0);
  const titles = reel.titles.slice(from, from + PAGE_TITLES);
  const totals = await readHistory(store, reel, [
    WHOLE_REEL,
    ANSWERS,
    ...titles.map(({ number }) => number),
  ]);
  const editions = (await store.reels.editions(reel)).length;
  const whole = totals(WHOLE_REEL);
  const started = whole.get("stages", "started");
  const firstDay = Math.floor(store.now() / DAY_MS) - DAYS + 1;
  const days = Array.from({ length: DAYS }, (_, index) => whole.get("days", firstDay + index));
  const name = ({ title, name }: TitleFigures): Html =>
    html`<a href="title?reel=${reel.id}&amp;title=${title}"><bdi>${name}</bdi></a>
      ${reel.titles[title - 1].hidden && html`<span class="tag">hidden</span>`}`;
  const list = table(titles.map((title) => titleFigures(title, totals(title.number))), [
    ["Title", name],
    ["Retention", sparkline, "roomy"],
    ["Plays", ({ funnel }) => amount(funnel.started), "number"],
    ["Watched", ({ watchedSeconds }) => duration(watchedSeconds), "number roomy"],
    ["Completed", ({ funnel }) => percent(funnel.completed, funnel.started), "number"],
  ]);
  const turn = (text: string, to: number): Html =>
    html`
      <a href="reel?reel=${reel.id}&amp;from=${to}">${text}</a>
    `;
  const pages = html`${from > 0 && turn("Earlier", from - PAGE_TITLES)}
    ${from + PAGE_TITLES < reel.titles.length && turn("Later", from + PAGE_TITLES)}`;
  const figures = headlines({
    Runs: amount(whole.get("runs", "all")),
    Plays: amount(started),
    "Time watched": duration(whole.get("watched", "ms") / 1000),
    Completed: percent(whole.get("stages", "completed"), started),
    Answers: amount(totals(ANSWERS).get("profiles", "all")),
  });
  return {
    title: reel.name,
    subtitle:
      `${editions > 1 ? `The titles of edition ${reel.edition}, with the figures of all ${editions} editions. ` : ""}` +
      "Only viewers who have agreed to share are counted.",
    tab: "reel",
    content: html`${figures}${card("Plays by day", daysChart(days, firstDay), `Last ${DAYS} days, UTC`)}${
      card("Titles", list, pages)
    }${glossary(["Runs", "Plays", "Time watched", "Completed", "Retention", "Answers"])}`,
  };
}

function retentionCard(title: StoredTitle, figures: TitleFigures): Html {
  const { funnel, peaks } = figures;
  if (funnel.started === 0) return card("Retention", empty("Nobody has shared a play of this title yet."));
  const legend = html`
    <div class="legend row">
      <span>Plays</span><span class="replayed">Replays</span>
      ${funnel.previewed !== undefined && html`<span class="preview">End of the preview</span>`}
    </div>
  `;
  const tags = peaks.map(({ from, to, replays }) =>
    html`<span class="tag peak">${clockTime(from)} to ${clockTime(to)} · ${amount(replays)}×</span>`
  );
  const most = peaks.length > 0 && html`<p class="row" id="peaks"><span class="quiet">Replayed most</span>${tags}</p>`;
  return card("Retention", html`${retentionChart(title, figures)}${most}`, legend);
}

/** One title. */
export async function titleView({ store, reel, fields }: ReelVisit): Promise<View> {
  const title = reel.titles[Number(fields.get("title")) - 1];
  if (!title) throw new HttpError(404, "title-unknown", "The reel has no such title.");
  const figures = titleFigures(
    title,
    (await readHistory(store, reel, [title.number]))(title.number),
  );
  const { funnel, watchedSeconds, events, quality, hotspots, links, errors } = figures;
  const stages = Object.entries(funnel).map(([stage, count]) => ({ label: STAGE_NAMES[stage as Stage], count }));
  const clicks = [...hotspots.map(({ label, count }) => ({ label: `Hot-spot: ${label}`, count })), ...links]
    .sort((a, b) => b.count - a.count).slice(0, MOST_CLICKS);
  const frames = quality.frames + quality.dropped;
  const cards = [
    card("Funnel", bars(stages, funnel.started), "Share of plays"),
    card(
      "Clicks",
      clicks.length > 0 ? bars(clicks) : empty("No hot-spot or link has been clicked."),
      "Hot-spots and links",
    ),
    card(
      "What viewers did",
      facts({
        Pauses: amount(events.pause),
        Seeks: amount(events.seek),
        Replays: amount(events.replay),
        "Codes entered": amount(events.unlock),
      }),
    ),
    card(
      "Playback quality",
      facts({
        "Frames shown": amount(quality.frames),
        "Frames dropped": frames > 0 ? `${(100 * quality.dropped / frames).toFixed(2)}%` : "–",
        Stalls: amount(quality.stalls),
        Failures: errors.slice(0, 3).map(({ label, count }) => `${amount(count)} ${label}`).join(", ") || "0",
      }),
    ),
  ];
  const top = headlines({
    Plays: amount(funnel.started),
    "Average watched": funnel.started > 0 ? clockTime(watchedSeconds / funnel.started) : "–",
    Completed: percent(funnel.completed, funnel.started),
    "Time watched": duration(watchedSeconds),
  });
  return {
    title: title.name,
    subtitle: `Title ${title.number} · ${clockTime(title.durationSeconds ?? 0)} · ${title.access} access${
      title.hidden ? " · hidden" : ""
    }`,
    tab: "reel",
    content: html`${top}${retentionCard(title, figures)}<div class="columns">${cards}</div>${
      glossary([
        "Plays",
        "Average watched",
        "Completed",
        "Time watched",
        "Retention",
        "Replays",
        "Had a code",
        "Stalls",
      ])
    }`,
  };
}
