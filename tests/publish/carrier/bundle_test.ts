import assert from "node:assert/strict";
import { commandLineKit, playerKit } from "../../../cli/standalone/bundled-kit.ts";
import { PIECE_MARK } from "../../../publish/carrier/contents.ts";

const codeOf = ({ items }) => new TextDecoder().decode(items[0].source);

Deno.test("the player's bundle has every file that it names, and nothing of a publisher's tools", async () => {
  const kit = await playerKit();
  const [main, ...libraries] = codeOf(kit).split(PIECE_MARK);
  const scripts = kit.items.filter(({ path }) => path.endsWith(".js")).map(({ source }) =>
    new TextDecoder().decode(source)
  );
  const named = [...scripts.join().matchAll(/new URL\(["`]([^"`$]+)["`],BUNDLE.url\)/g)].map(([, name]) =>
    `player/${name}`
  );
  assert(named.length > 0);
  // libass's package names these, but our worker hands it its code and lets it start no thread.
  const unused = ["player/jassub-worker.js", "player/jassub-worker.wasm"];
  assert.deepEqual(named.filter((path) => !kit.items.some((item) => item.path === path)), unused);
  assert.doesNotMatch(kit.licences, /^(esbuild|hono|kysely|pg) /m);
  assert(libraries.some((library) => library.startsWith("zod\n")) && !main.includes("ZodError"));
});

Deno.test("the whole command line can be bundled, with every command", async () => {
  const code = codeOf(await commandLineKit());
  for (const { name } of Deno.readDirSync(new URL("../../../cli/commands", import.meta.url))) {
    assert(code.includes(`"./commands/${name}"`), name);
  }
});
