// The colours are the theme's, set on the stage. Sizes follow the player's own box, and not the window.
// `dir=auto` takes the first letter even of a name between isolate marks; `unicode-bidi: plaintext` passes over it.

const BASE = `
:host { display: block; position: relative; aspect-ratio: 16 / 9; min-height: 200px; background: #000; outline: 0 }
:host([hidden]), [hidden] { display: none !important }
@media (max-width: 700px) { :host([data-asking]) { aspect-ratio: auto; height: min(560px, 90vh) } }
* { box-sizing: border-box }
.stage {
  all: initial; position: absolute; inset: 0; overflow: hidden; container: stage / size; --aspect: 1.7778;
  direction: ltr; line-break: strict; background: #000; color: var(--text); -webkit-tap-highlight-color: transparent;
  font: 16px/1.45 var(--carried, system-ui), system-ui, "Segoe UI", Roboto, "Noto Sans", "DejaVu Sans", var(--reserve, Arial), sans-serif;
}
.stage[dir=rtl] { direction: rtl }
.stage[dir=rtl] :is(h1, p, dd)[dir=auto] { unicode-bidi: plaintext }
.stage[dir=rtl] :is(dialog, .panel) [dir=auto]:not(button) { text-align: right }
.stage[dir=rtl] :is(.boxes label, .tile) { direction: rtl }
video { position: absolute; inset: 0; width: 100%; height: 100% }
.stage:not(.awake) video { cursor: none }
h1, p, dl, dd, fieldset, legend { margin: 0; padding: 0; border: 0; min-width: 0; overflow-wrap: anywhere }
h1 { font-size: 1.5em; line-height: 1.25; font-weight: 700 }
button, input { font: inherit; color: inherit; margin: 0 }
button { border: 0; padding: 0; background: none; cursor: pointer; touch-action: manipulation }
:focus { outline: 0 }
:is(button, input):focus-visible { outline: 2px solid var(--text); outline-offset: 2px }
.icon { width: 24px; height: 24px; flex: none; fill: none; stroke: currentColor; stroke-width: 1.8; stroke-linecap: round; stroke-linejoin: round }
.logo { max-width: min(220px, 70%); max-height: 44px; object-fit: contain; justify-self: start }
.quiet { color: var(--quiet) }
.words { white-space: pre-line }
.waiting::after {
  content: ""; position: absolute; inset: 0; margin: auto; width: 52px; height: 52px; border-radius: 50%; opacity: 0;
  border: 4px solid #fff3; border-top-color: #fff; pointer-events: none;
  animation: turn 1s .5s linear infinite, appear .3s .5s forwards;
}
:host([data-asking]) .waiting::after { content: none }
@keyframes turn { to { rotate: 1turn } }
@keyframes appear { to { opacity: 1 } }
@keyframes rise { from { translate: 0 10px } }
`;

const START = `
.start { position: absolute; inset: 0; display: grid; grid-template: minmax(0, 1fr) / minmax(0, 1fr); place-items: center; cursor: pointer }
.backdrop { position: absolute; inset: 0; width: 100%; height: 100%; object-fit: contain; background: #000 }
.welcome {
  position: relative; display: grid; gap: 14px; justify-items: center; text-align: center; overflow: auto;
  max-width: min(560px, 100% - 24px); max-height: calc(100% - 16px); padding: 30px 44px; border-radius: 18px;
  background: var(--background); box-shadow: 0 0 0 1px var(--raised), 0 20px 70px #0009;
}
.welcome .logo { justify-self: center; max-width: 220px }
.welcome p { color: var(--quiet) }
.welcome button {
  display: flex; align-items: center; gap: 6px; margin-top: 6px; padding-block: 12px; padding-inline: 24px 32px;
  border-radius: 40px; font-size: 1.15em;
}
@container stage (max-height: 340px) {
  .welcome { gap: 6px; padding: 14px 24px; font-size: 14px }
  .welcome :is(.logo, p) { display: none }
}
`;

const PICTURE = `
.picture {
  position: absolute; inset: 0; margin: auto; pointer-events: none; container-type: size; direction: ltr;
  width: min(100cqw, 100cqh * var(--aspect)); height: min(100cqh, 100cqw / var(--aspect));
}
.stage:has(.now) .picture { width: 100%; height: 100% }
.now { position: absolute; inset: 16px 16px 100px; display: flex; flex-direction: column; align-items: center; justify-content: center; color: #b4b7bd }
.now img, .now .icon { flex: 0 1 auto; min-height: 0; max-width: min(100%, 420px); margin-bottom: 14px; object-fit: contain; border-radius: 10px }
.now img { max-height: 420px }
.now .icon { width: 140px; height: 140px; color: var(--link) }
.now p { flex: none; max-width: 100%; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.now p:first-of-type { color: #fff; font-size: 1.4em; font-weight: 700 }
.captions, .marks { position: absolute; inset: 0; isolation: isolate }
.captions { --line: min(5.8cqh, 5.2cqw); --outline: #000; --edge: 5cqh }
.captions > div { position: absolute; inset-inline: 0; display: flex; flex-direction: column }
.captions > .bottom { bottom: var(--edge); flex-direction: column-reverse; transition: bottom .2s }
.awake .captions > .bottom { bottom: max(var(--edge), var(--lift, 0px)) }
.captions > .middle { top: 50%; translate: 0 -50% }
.captions > .top { top: var(--edge) }
.caption {
  margin: 0 5%; color: #fff; white-space: pre-line; unicode-bidi: plaintext; line-height: 1.2; font-weight: 500;
  font-size: calc(max(17px, var(--line)) * var(--size, 1) / 1.2);
  text-shadow: .06em .06em .04em var(--outline), -.06em .06em .04em var(--outline), .06em -.06em .04em var(--outline),
    -.06em -.06em .04em var(--outline), 0 0 .18em var(--outline);
}
.caption.placed { position: absolute; margin: 0; width: max-content; max-width: 90% }
.mark {
  position: absolute; pointer-events: auto; display: grid; place-items: end center; padding: 2px .4em .3em; overflow: hidden;
  min-width: 24px; min-height: 24px; border: 2px solid var(--accent); border-radius: 10px; box-shadow: 0 0 0 1px var(--onAccent);
  font-size: clamp(11px, 3.4cqh, 22px); font-weight: 700; line-height: 1.15;
}
.mark span { max-width: 100%; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.mark.frame { color: #fff; text-shadow: 0 0 3px #000, 0 0 3px #000, 0 0 3px #000 }
.mark.frame:hover { background: #fff3 }
.mark.pill { place-items: center; padding-block: 0; background: var(--background) }
.mark.pill:is(:hover, :focus-visible) { background: var(--accent); color: var(--onAccent) }
.mark:focus-visible { outline: 3px solid #fff }
.mark.invisible:not(:focus-visible) { opacity: 0; cursor: default }
`;

const BAR = `
.bar {
  position: absolute; inset: auto 12px max(14px, env(safe-area-inset-bottom)); max-width: 860px; margin-inline: auto;
  display: grid; grid-template: "seek seek seek seek" 26px "transport time name tools" 40px / auto auto minmax(0, 1fr) auto;
  align-items: center; column-gap: 10px; padding: 4px 10px; border-radius: 14px; font-size: 14px;
  background: var(--background); box-shadow: 0 0 0 1px var(--raised); transition: opacity .25s; user-select: none; -webkit-user-select: none;
}
.stage:not(.awake) .bar { opacity: 0; pointer-events: none }
.bar:empty { display: none }
.transport, .tools { display: flex; align-items: center; min-width: 0 }
.transport { grid-area: transport; direction: ltr }
.tools { grid-area: tools; justify-content: end }
.time { grid-area: time; direction: ltr; white-space: nowrap; font-variant-numeric: tabular-nums }
.bar .name { grid-area: name; color: var(--quiet); overflow: hidden; white-space: nowrap; text-overflow: ellipsis; padding-inline: 8px }
.bar button { display: grid; place-items: center; flex: 0 1 40px; width: 40px; min-width: 0; height: 40px; border-radius: 9px; font-weight: 650; outline-offset: -2px !important }
.bar [data-control=play] .icon { width: 28px; height: 28px }
.bar [data-control=speed] { font-size: 13px }
.bar .lit { color: var(--link) }
@media (hover: hover) { .bar button:hover { background: var(--hover) } }
.slider { position: relative; height: 26px; direction: ltr; --fill: var(--text) }
.seek { grid-area: seek; --fill: var(--link) }
.volume { width: 84px; margin-inline-end: 8px }
.track { position: absolute; inset: 11px 7px auto; height: 5px; border-radius: 3px; background: var(--line) }
.track span { position: absolute }
.track > span:not([class]) { inset: 0 }
.reached, .free { inset: 0 auto 0 0; border-radius: 3px }
.reached { width: var(--share); background: var(--fill) }
.free { width: var(--at); background: var(--quiet) }
.chapter { inset: 0 auto 0 var(--at); width: 3px; background: var(--background) }
.lock { left: var(--at); top: 50%; translate: -50% -50%; display: grid; padding: 2px; border-radius: 50%; background: var(--background) }
.lock .icon { width: 15px; height: 15px }
.tip {
  left: var(--at); bottom: 24px; translate: calc(-1 * clamp(0%, var(--at) * 5, max(50%, var(--at) * 5 - 400%))); max-width: 60cqw; padding: 3px 10px;
  overflow: hidden; white-space: nowrap; text-overflow: ellipsis; border-radius: 7px; font-size: 13px;
  background: var(--background); box-shadow: 0 0 0 1px var(--hover);
}
.tip { text-align: center }
.preview { display: block; max-width: min(176px, 40cqw); max-height: min(110px, 30cqh); margin: 4px auto; border-radius: 4px }
.slider input { position: absolute; inset: 0; width: 100%; height: 100%; appearance: none; background: none; cursor: pointer; border-radius: 8px; outline-offset: 0 !important; touch-action: none }
.slider input::-webkit-slider-thumb { appearance: none; width: 14px; height: 14px; border-radius: 50%; background: var(--fill) }
.slider input::-moz-range-thumb { width: 14px; height: 14px; border: 0; border-radius: 50%; background: var(--fill) }
@container stage (max-width: 620px) {
  .bar {
    inset: auto 0 0; padding: 6px 6px env(safe-area-inset-bottom); border-radius: 0; column-gap: 0; font-size: 13px;
    grid-template: "time name name" 18px "seek seek seek" 26px "transport transport tools" 42px / auto minmax(0, 1fr) auto;
  }
  .time { padding-inline: 7px }
  .bar .name { text-align: end }
  .bar button { flex-basis: min(44px, 10.6cqw); width: min(44px, 10.6cqw) }
  .volume { display: none }
}
`;

const FORMS = `
.shade { position: absolute; inset: 0; display: grid; grid-template: minmax(0, 1fr) / minmax(0, 1fr); place-items: center; padding: 12px; background: #000a }
dialog {
  position: static; display: grid; grid-template-columns: minmax(0, 1fr); align-content: start; gap: 16px; margin: 0; padding: 28px 32px; width: min(560px, 100%); max-height: 100%;
  overflow: auto; overscroll-behavior: contain; border: 0; border-radius: 18px; color: inherit; background: var(--background);
  box-shadow: 0 0 0 1px var(--raised), 0 20px 70px #0009; animation: rise .18s ease-out; scrollbar-color: var(--line) transparent;
}
dialog:has(.tile:nth-child(3)) { width: min(860px, 100%) }
dialog[aria-busy=true], dialog[aria-busy=true] * { cursor: progress }
.stack, .question { display: grid; gap: 8px }
.stack { gap: 14px }
.label { font-weight: 600 }
legend { margin-bottom: 8px }
.question > p, .link p { font-size: .92em }
.problem { color: var(--danger); font-weight: 600; order: 1 }
.question > input { width: 100%; padding: 10px 12px; border: 1.5px solid var(--quiet); border-radius: 10px; background: var(--raised) }
.question > input:focus { border-color: var(--link); outline: 1px solid var(--link); outline-offset: 0 }
.wrong > input { border-color: var(--danger) }
input.code { font-family: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; text-transform: uppercase }
.boxes { display: grid; gap: 6px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 190px), 1fr)) }
.boxes label { display: flex; align-items: center; gap: 10px; padding: 9px 12px; border-radius: 10px; background: var(--raised); cursor: pointer; overflow-wrap: anywhere }
.lone .boxes label { padding: 2px 0; background: none; font-size: .92em }
.boxes input { flex: none; width: 20px; height: 20px; accent-color: var(--accent) }
.row { display: flex; flex-wrap: wrap; gap: 10px; margin-top: 4px }
.row > button { min-height: 44px; padding: 8px 18px; border-radius: 10px; font-weight: 600; background: var(--raised); overflow-wrap: anywhere }
.stage button.primary { background: var(--accent); color: var(--onAccent); font-weight: 700 }
@media (hover: hover) {
  .row > button:hover, :not(.lone) > .boxes label:hover { background: var(--hover) }
  .stage button.primary:hover { background: var(--accent); filter: brightness(1.08) }
}
.links { display: grid; gap: 12px; padding-top: 16px; border-top: 1px solid var(--hover) }
.link { display: flex; align-items: center; gap: 16px }
.link button { min-height: 28px; font-weight: 650; text-align: start; text-decoration: underline 2px var(--link); text-underline-offset: 4px; overflow-wrap: anywhere }
.qr { flex: none; width: 92px; border-radius: 6px; background: #fff; fill: #000; shape-rendering: crispEdges; forced-color-adjust: none }
.tiles { display: grid; gap: 14px; grid-template-columns: repeat(auto-fill, minmax(min(45%, 176px), 1fr)) }
.tile { position: relative; display: grid; align-content: start; gap: 6px; text-align: start; border-radius: 10px; font-size: .92em; overflow-wrap: anywhere }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
.poster { order: -1; position: relative; display: grid; place-items: center; aspect-ratio: 16 / 9; overflow: hidden; border-radius: 10px; color: var(--quiet); background: var(--raised) }
.poster .cover { position: absolute; inset: 0; width: 100%; height: 100%; object-fit: cover }
.tile:is(:hover, [aria-current]) .poster { outline: 2px solid var(--link) }
.tile[aria-current] .name { font-weight: 700 }
.badge, .length { position: absolute; display: grid; inset-inline-end: 6px; border-radius: 6px; color: #fff; background: #000 }
.badge { top: 6px; padding: 3px }
.badge .icon { width: 17px; height: 17px }
.length { bottom: 8px; padding: 0 6px; font-size: 12px }
.progress { position: absolute; inset-inline-start: 0; bottom: 0; height: 4px; background: var(--accent) }
dl { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 14px; font-size: .92em }
dt { color: var(--quiet) }
dialog dl + dl { margin-top: -12px }
.panels { position: absolute; inset: 12px; display: grid; grid-template: minmax(0, 1fr) / minmax(0, 1fr); pointer-events: none }
.panel { grid-area: 1 / 1; display: grid; gap: 6px; max-width: min(520px, 100%); max-height: 100%; overflow: hidden; padding: 10px 18px; border-radius: 12px; background: var(--background); box-shadow: 0 0 0 1px var(--hover) }
.panel h1 { font-size: 1.15em }
.panel.top { place-self: start center }
.panel.corner { place-self: start; gap: 1px; font-size: 14px }
.panel.corner dl { grid-template-columns: 6.5em auto }
.panel.centre { place-self: center; gap: 10px; padding: 24px 30px }
.shown { display: block; max-width: 100%; max-height: 50cqh; margin: 6px auto; border-radius: 6px }
@container stage (max-width: 520px) {
  .shade { padding: 8px }
  dialog { padding: 20px 18px; gap: 14px }
  h1 { font-size: 1.3em }
  .row > button { flex: 1 1 auto }
  .qr { width: 72px }
  .welcome { padding-inline: 28px }
}
@media (prefers-reduced-motion: reduce) {
  *, ::after { animation: none !important; transition: none !important }
  .waiting::after { opacity: 1 }
}
@media (forced-colors: active) {
  button, dialog, .bar, .panel, .welcome, .track { border: 1px solid }
  .reached { background: Highlight; forced-color-adjust: none }
}
`;

/** The player's style sheet. */
export const STYLE: string = BASE + START + PICTURE + BAR + FORMS;
