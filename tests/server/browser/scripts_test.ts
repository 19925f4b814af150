import { deepEqual, equal } from "node:assert/strict";
import { prebuiltCode } from "../../../platform/prebuilt.ts";
import browserScripts from "../../../server/browser/scripts.prebuilt.ts";
import { bioscope, ROOT } from "../../support/run.ts";

Deno.test("the browser scripts in the package are those that their sources give", async () => {
  const code = await prebuiltCode(`${ROOT}server/browser/scripts.prebuilt.ts`);
  const { default: stored } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  deepEqual(await stored(), await browserScripts());
});

Deno.test("control-script prints the script for a publisher's page", async () => {
  equal((await bioscope(["control-script"])).stdout.trim(), (await browserScripts()).control.trim());
});
