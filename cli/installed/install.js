// Run by npm after an install. Node takes longer to start than all of the player does, and would stay in memory beside
// it. So where there is a POSIX shell, this makes the command a file that is both a shell script and JavaScript.
// Without this step the command works the same, through Node.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { denoPath } from "./deno.js";

const launcher = fileURLToPath(new URL("../launcher.js", import.meta.url));
const deno = denoPath();
const [text, nodeLine] = [readFileSync(launcher, "utf8"), "#!/usr/bin/env node\n"];
const quoted = `'${relative(dirname(launcher), deno).replaceAll("'", "'\\''")}'`;
if (
  process.platform !== "win32" && isAbsolute(deno) && text.startsWith(nodeLine) && !/[\n\r\u2028\u2029]/.test(quoted)
) {
  const shellLines = `#!/bin/sh
":" //; here=$(readlink -f -- "$0" 2>/dev/null); here=\${here%/*}; deno=$here/${quoted}
":" //; [ -x "$deno" ] || exec node "$0" "$@"; . "$here/installed/launcher.sh"
`;
  // A package manager may have linked the file from its store, which must stay as it is.
  writeFileSync(`${launcher}.new`, shellLines + text.slice(nodeLine.length), { mode: 0o755 });
  renameSync(`${launcher}.new`, launcher);
}
