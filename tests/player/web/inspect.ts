import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE } from "../../support/web.ts";

/** Set it to a folder to look at every screen. */
const SCREENSHOTS = Deno.env.get("BIOSCOPE_SCREENSHOTS");

/** Holds the screen that shows to axe's rules, and to a phone's width. */
export async function inspect({ page }, name) {
  const desktop = page.viewportSize();
  for (const size of [PHONE.viewport, desktop]) {
    await page.setViewportSize(size);
    if (SCREENSHOTS) await page.screenshot({ path: `${SCREENSHOTS}/${size.width}-${name}.png`, caret: "initial" });
    const outside = await page.locator("bioscope-player :is(button, input, p, h1, dd):visible").evaluateAll((all) =>
      all.filter((one) => one.getBoundingClientRect().left < 0 || one.getBoundingClientRect().right > innerWidth)
        .map((one) => one.outerHTML)
    );
    assert.deepEqual(outside, [], `${name} at ${size.width} px`);
  }
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => [id, nodes.map(({ html, failureSummary }) => [html, failureSummary])]),
    [],
    name,
  );
}
