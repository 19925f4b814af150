// What the installed command runs. `play` and `probe` start from one bundle and V8's code cache, which takes half the
// time of loading their modules. Other commands load theirs.
import { runCode } from "../standalone/run-code.ts";
import { withCodeCache } from "./code-cache.ts";
import { BUNDLED_COMMANDS } from "./commands.ts";

/** Set by the build: a hash of the bundle. */
declare const BUNDLE_HASH: string;

const [command] = Deno.args;
if (BUNDLED_COMMANDS.includes(command)) {
  const code = (): Uint8Array => Deno.readFileSync(new URL("./bundle.txt", import.meta.url));
  // Inside node_modules, `import.meta.resolve` drops a folder's last slash.
  const context = {
    url: new URL("../../", import.meta.url).href,
    resolve: (name: string): string => import.meta.resolve(name),
  };
  await runCode(code, context, (source) => withCodeCache(source, command, BUNDLE_HASH));
} else await import(import.meta.resolve("../main.ts"));
