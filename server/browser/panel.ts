/// <reference lib="dom" />
import { clockTime } from "../../platform/files/time.ts";
import type { RemoteReel } from "../../protocol/web-control.ts";
import type { Remote } from "./remote.ts";

const STYLE = `
:host { display: block; --a: var(--accent, #4f46e5); --on: var(--on-accent, #fff); --faint: #8883 }
:host([hidden]), [hidden] { display: none !important }
* { box-sizing: border-box; font: inherit; color: inherit }
p { margin: 0 }
#status { display: flex; gap: .6em; align-items: baseline; font-size: .9em }
#status::before { content: ""; flex: none; width: .65em; height: .65em; border-radius: 50%; background: #d97706 }
:host([status=connected]) #status::before { background: #16a34a }
#deck { display: grid; grid-template-columns: minmax(0, 1fr); gap: .9em; margin-top: .9em }
#name { font-weight: 650; font-size: 1.15em; overflow-wrap: anywhere }
.row { display: flex; gap: .75em; align-items: center }
#time { font-variant-numeric: tabular-nums; white-space: nowrap; font-size: .9em }
input { min-width: 0; flex: 1; accent-color: var(--a) }
#volume { max-width: 8em; margin-left: auto }
#code { padding: .55em .7em; border: 1px solid #888; border-radius: .5em; background: none }
button { cursor: pointer; border: 0; border-radius: .5em; padding: .55em .9em; background: var(--faint) }
#toggle, form button { min-width: 5.5em; background: var(--a); color: var(--on); font-weight: 600 }
:focus-visible { outline: 2px solid var(--a); outline-offset: 2px }
#titles { display: grid; gap: .25em }
#titles button { display: flex; gap: 1em; justify-content: space-between; text-align: start; background: none }
#titles button:hover, #titles [aria-current=true] { background: var(--faint) }
#titles [aria-current=true] { font-weight: 650; box-shadow: inset 3px 0 var(--a) }
#problem:empty { display: none }
#problem { color: #dc2626 }`;

const MARKUP = `<p id="status" role="status"></p>
<div id="deck">
<p id="name"></p>
<div class="row"><input id="position" type="range" step="0.1" aria-label="Position"><span id="time"></span></div>
<div class="row"><button id="toggle"></button><button id="previous" aria-label="Previous title">←</button>
<button id="next" aria-label="Next title">→</button>
<input id="volume" type="range" max="1" step="0.05" aria-label="Volume" title="Volume"></div>
<form id="unlock" class="row"><input id="code" aria-label="Unlock code" placeholder="Your code" autocomplete="off"
required><button>Unlock</button></form>
<p id="problem" role="alert"></p>
<div id="titles" role="group" aria-label="Titles"></div>
</div>`;

function mount(host: HTMLElement, remote: Remote): void {
  const root = host.attachShadow({ mode: "open" });
  // A constructed sheet works under a page's Content-Security-Policy, where a style element may not.
  root.adoptedStyleSheets = [new CSSStyleSheet()];
  root.adoptedStyleSheets[0].replaceSync(STYLE);
  root.innerHTML = MARKUP;
  const part = (id: string): HTMLInputElement => root.getElementById(id) as HTMLInputElement;
  const say = (id: string, text: string): unknown => part(id).textContent === text || (part(id).textContent = text);
  const attempt = (work: Promise<unknown>): unknown =>
    work.then(() => say("problem", ""), (error) => say("problem", error.message));
  let dragged: string | undefined;
  let listed: RemoteReel | undefined;

  for (const [id, set] of [["position", remote.seek], ["volume", remote.setVolume]] as const) {
    part(id).oninput = () => dragged = id;
    part(id).onchange = () => attempt(set(part(id).valueAsNumber).finally(() => dragged = undefined));
  }
  part("toggle").onclick = () => attempt(remote.state?.state === "playing" ? remote.pause() : remote.play());
  part("previous").onclick = () => attempt(remote.previous());
  part("next").onclick = () => attempt(remote.next());
  part("unlock").onsubmit = (event) => {
    event.preventDefault();
    attempt(remote.unlock(part("code").value));
  };

  const titleButton = ({ number, name, duration }: RemoteReel["titles"][number]): HTMLElement => {
    const button = Object.assign(document.createElement("button"), { value: number });
    button.append(name, Object.assign(document.createElement("span"), { textContent: clockTime(duration) }));
    button.onclick = () => attempt(remote.playTitle(number));
    return button;
  };
  const draw = (): void => {
    const { status, state, reel } = remote;
    host.setAttribute("status", status);
    say("status", remote.advice);
    part("deck").hidden = status !== "connected";
    if (!state || !reel) return;
    if (reel !== listed) part("titles").replaceChildren(...(listed = reel).titles.map(titleButton));
    for (const button of part("titles").querySelectorAll("button")) {
      button.setAttribute("aria-current", String(Number(button.value) === state.title));
    }
    say("name", reel.titles.find(({ number }) => number === state.title)?.name ?? reel.name);
    say("toggle", state.state === "playing" ? "Pause" : "Play");
    say("time", `${clockTime(state.position)} / ${clockTime(state.duration)}`);
    part("unlock").hidden = state.state !== "locked";
    part("position").max = String(state.duration);
    part("position").setAttribute("aria-valuetext", clockTime(state.position));
    if (dragged !== "position") part("position").valueAsNumber = state.position;
    if (dragged !== "volume") part("volume").valueAsNumber = state.volume;
  };
  remote.addEventListener("change", draw);
  draw();
}

/** Defines `<bioscope-remote>`: ready-made controls, which say what to do when there is no player. */
export function definePanel(remote: Remote): void {
  customElements.define(
    "bioscope-remote",
    class extends HTMLElement {
      connectedCallback(): void {
        if (!this.shadowRoot) mount(this, remote);
      }
    },
  );
}
