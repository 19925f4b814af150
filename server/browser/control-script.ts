// The script that a publisher's page loads. It gives the page `Bioscope.player` and `<bioscope-remote>`.
import { definePanel } from "./panel.ts";
import { Remote } from "./remote.ts";

// A page that loads it twice must not spend its key twice.
if (!("Bioscope" in globalThis)) {
  const player = new Remote();
  Object.assign(globalThis, { Bioscope: { player } });
  definePanel(player);
}
