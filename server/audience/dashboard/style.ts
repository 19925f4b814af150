/** The look of the dashboard. */
export const DASHBOARD_STYLE = `
:root { --data: #12808f; --again: #e8920c }
@media (prefers-color-scheme: dark) { :root { --data: #46bccb; --again: #ffb43a } }
body { font-size: 15px }
.top { background: #14161c; color: #f4f5f7 }
.top > *, main.wide { max-width: 72rem; margin: 0 auto; padding-inline: 1.5rem }
.top .row { padding-block: .8rem; flex-wrap: nowrap }
.top a { color: inherit; text-decoration: none }
.top :focus-visible { outline-color: var(--accent); outline-offset: -2px }
.brand { display: flex; gap: .55rem; align-items: center; flex: none; font-weight: 700; font-size: 1.05rem }
.crumb { color: #b9bdc9; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.crumb::before { content: "/"; margin-inline-end: .6rem; color: #5a5f6e }
.top form { margin-inline-start: auto; flex: none }
.top button { background: none; border-color: #3a3f4c; color: #d5d8e0; padding: .3rem .7rem; font-size: .85rem }
.top nav { display: flex; gap: 1.5rem; overflow-x: auto }
.top nav a { padding: .35rem 0 .7rem; color: #b9bdc9; font-weight: 600; white-space: nowrap; border-bottom: 3px solid #0000 }
.top nav a:hover { color: #fff }
.top nav a[aria-current=page] { color: #fff; border-color: var(--accent) }
main.wide { padding-block: 1.9rem 4rem; gap: 1.1rem }
main.login { max-width: 24rem; margin: 14vh auto 0; padding: 2rem }
section.card { padding: 1.2rem 1.35rem 1.35rem }
.head { display: flex; flex-wrap: wrap; gap: .2rem 1rem; justify-content: space-between; align-items: baseline }
.columns { display: grid; gap: 1.1rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 24rem), 1fr)) }
.flow { columns: 24rem 2; column-gap: 1.1rem }
.flow > * { break-inside: avoid; margin-bottom: 1.1rem }
.figures { display: grid; gap: 1.1rem; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)) }
.glossary { display: grid; gap: .4rem 1.2rem; grid-template-columns: minmax(5rem, max-content) 1fr }
.glossary dt { font-weight: 600 }
.figures > div { padding: 1rem 1.2rem }
.figures dd { font-size: 1.8rem; font-weight: 700; line-height: 1.25; letter-spacing: -.02em }
.figures dd, .number, .axis { font-variant-numeric: tabular-nums }
svg { display: block }
.chart { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: .45rem .6rem; padding-top: .5rem }
.chart svg { width: 100%; height: 17rem; overflow: visible }
.chart.low svg { height: 9rem }
.axis { display: flex; justify-content: space-between; color: var(--quiet); font-size: .78rem; white-space: nowrap }
.axis.y { flex-direction: column; text-align: end; line-height: 0 }
.axis.x { grid-column: 2 }
.axis.x span { width: 0; display: flex; justify-content: center }
.axis.x span:first-child { justify-content: start }
.axis.x span:last-child { justify-content: end }
svg path { vector-effect: non-scaling-stroke }
.grid { stroke: var(--line); fill: none }
.area { fill: var(--data); opacity: .16 }
.curve { stroke: var(--data); stroke-width: 2; fill: none; stroke-linejoin: round }
.again { fill: var(--again); opacity: .8 }
.mark { stroke: var(--quiet); stroke-dasharray: 4 4 }
.solid { fill: var(--data) }
.probe { fill: #0000 }
.probe:hover { fill: #8884 }
.spark { width: 9rem; height: 2.1rem }
.legend { gap: .2rem 1rem }
.legend span::before {
  content: ""; display: inline-block; width: .7em; height: .7em; margin-inline-end: .4em; border-radius: 3px;
  background: var(--data);
}
.legend .replayed::before { background: var(--again) }
.legend .preview::before { width: 0; border-inline-start: 2px dashed var(--quiet); border-radius: 0; background: none }
.bars { gap: .75rem }
.bars li { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: .25rem 1rem }
.bars svg { grid-column: 1 / -1; width: 100%; height: .55rem; border-radius: 1rem; background: var(--well) }
.bars .quiet { display: inline-block; min-width: 3.3em; text-align: end }
.tag { padding: .12rem .6rem; border-radius: 1rem; background: var(--well); font-size: .8rem; font-weight: 600; white-space: nowrap }
.tag.peak { background: color-mix(in srgb, var(--again) 22%, transparent) }
.tag.active, .tag.unused { background: var(--good-well); color: var(--good) }
.tag.revoked { background: var(--danger-well); color: var(--danger) }
table { width: 100%; border-collapse: collapse }
th { font-size: .78rem; font-weight: 600; color: var(--quiet); text-align: start }
th, td { padding: .6rem 0; padding-inline-end: 1rem }
td { border-top: 1px solid var(--line) }
:is(th, td):last-child { padding-inline-end: 0 }
:is(th, td).number { text-align: end; white-space: nowrap }
td a { font-weight: 600; text-decoration: none }
td button, .small { padding: .25rem .7rem; font-size: .85rem }
summary { cursor: pointer }
.facts div, .texts li { padding: .45rem 0; border-top: 1px solid var(--line) }
.facts div { display: flex; justify-content: space-between; align-items: center; gap: 1rem }
.facts dd { font-weight: 600; text-align: end }
.fields { display: grid; gap: .8rem; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)) }
.field { display: grid; gap: .25rem; align-content: start; font-weight: 600; font-size: .9rem }
.field input { font-weight: 400; font-size: 1rem }
fieldset.titles { column-gap: 1.3rem }
fieldset.titles legend { margin-bottom: .3rem }
.grow { flex: 1 1 14rem }
label.row { flex-wrap: nowrap; gap: .45rem }
pre { margin: 0; padding: 1rem; max-height: 20rem; overflow: auto; border-radius: 10px; background: var(--well); user-select: all }
.empty { padding: 1.5rem 0; text-align: center; color: var(--quiet) }
@media (max-width: 46rem) {
  .top > *, main.wide { padding-inline: .9rem }
  .top nav { gap: 1.15rem }
  h1 { font-size: 1.45rem }
  main.login { margin-inline: .9rem; max-width: none }
  section.card { padding: 1rem }
  .figures { grid-template-columns: repeat(2, minmax(0, 1fr)); gap: .7rem }
  .figures > div { padding: .75rem .95rem }
  .figures dd { font-size: 1.4rem }
  .chart svg { height: 12rem }
  .axis.x span:nth-child(even), .roomy { display: none }
  th, td { padding-inline-end: .6rem }
}
`;
