import type { CaseResult, Comparison, Failure, SuiteResult } from "../result.ts";
import { Markup, markup } from "./markup.ts";
import { plot } from "./plot.ts";
import { comparisonRows, figuresOf, summaryText } from "./text.ts";

/** In a larger suite, the cases that passed start folded. */
const MOST_OPEN_CASES = 20;

const STYLE = new Markup(`
:root { color-scheme: light dark; --soft: light-dark(#59636e, #9ba4af); --line: light-dark(#d5dae0, #39414b);
  --pass: light-dark(#1a7f37, #4ac26b); --fail: light-dark(#cf222e, #ff7b72); }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 980px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6em; }
header p { margin: 0.2em 0 1.2em; }
details { border: 1px solid var(--line); border-radius: 6px; margin: 0.6em 0; padding: 0.5em 1em; }
summary { cursor: pointer; }
small, dt, figcaption { color: var(--soft); font-size: 0.9em; }
summary small, summary bdi { margin-left: 0.6em; }
.pass { color: var(--pass); } .fail { color: var(--fail); }
.failure { border-left: 3px solid var(--fail); margin: 0.8em 0; padding-left: 0.8em; }
.failure p, dl { margin: 0.2em 0; }
dl { display: grid; grid-template-columns: 5em 1fr; align-items: baseline; }
dd { margin: 0; font: 0.9em ui-monospace, monospace; }
img, svg { display: block; max-width: 100%; margin-top: 0.5em; }
svg text { font-size: 12px; fill: var(--soft); }
svg .name { font-weight: 600; fill: currentColor; }
.scale { text-anchor: end; } .tick { text-anchor: middle; }
.lane { fill: #8881; } .grid { stroke: var(--line); } .wait { fill: #f0a02040; }
.event { stroke: var(--soft); stroke-dasharray: 3 3; }
path { fill: none; stroke: currentColor; stroke-width: 1.8; stroke-linejoin: round; stroke-linecap: round; }
table { border-collapse: collapse; margin: 0 0 1.4em; font-variant-numeric: tabular-nums; }
caption { text-align: start; padding-bottom: 0.3em; }
th, td { border-top: 1px solid var(--line); padding: 0.25em 0 0.25em 1.6em; text-align: end; }
th:first-child { padding-left: 0; text-align: start; } thead th { color: var(--soft); font-weight: 400; }
.bandwidth { color: var(--soft); } .rendition { color: light-dark(#8250df, #bc8cff); }
.sync { color: light-dark(#0969da, #58a6ff); } .buffer { color: var(--pass); } .drops { color: var(--fail); }
`);

function failureHtml({ check, message, expected, actual, picture, thumbnail }: Failure): Markup {
  const details = Object.entries({ expected, actual, picture }).filter(([, text]) => text !== undefined);
  return markup`<div class="failure"><p><b>${check}</b>: ${message}</p>
<dl>${details.map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>`)}</dl>
${thumbnail && markup`<img alt="The frame that differs" src="${thumbnail}">`}</div>\n`;
}

function caseHtml({ name, passed, failures, observed }: CaseResult, open: boolean): Markup {
  return markup`<details${(open || !passed) && " open"}>
<summary><b class="${passed ? "pass" : "fail"}">${passed ? "Passed" : "Failed"}</b> <bdi>${name}</bdi>
<small>${observed && figuresOf(observed)}</small></summary>
${failures.map(failureHtml)}${observed && observed.timeline.buffer.length > 0 && plot(observed)}
</details>\n`;
}

function comparisonHtml(comparison: Comparison): Markup {
  const [headings, ...rows] = comparisonRows(comparison);
  const rowHtml = ([rule, ...cells]: string[]): Markup =>
    markup`<tr><th scope="row">${rule}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  return markup`<table><caption><b><bdi>${comparison.name}</bdi></b> <small>the mean of each rule's runs</small></caption>
<thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
${rows.map(rowHtml)}</table>\n`;
}

/** A suite's result as one page, which loads nothing and runs no script. Failed cases come first. */
export function htmlReport(result: SuiteResult): string {
  const cases = result.cases.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  return markup`<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${result.name}: ${summaryText(result)}</title>
<style>${STYLE}</style>
<header><h1>${result.name}</h1>
<p><b class="${result.passed ? "pass" : "fail"}">${summaryText(result)}</b>
<small>Times are on the virtual clock. Shaded spans are waits for the source.</small></p></header>
${result.comparisons?.map(comparisonHtml)}${cases.map((one) => caseHtml(one, cases.length <= MOST_OPEN_CASES))}</html>`
    .text;
}
