import assert from "node:assert/strict";
import * as fc from "fast-check";
import { printable } from "../../../platform/files/printable.ts";
import { dragged, DRAGGED_EDGES, restoredUnder, snapped } from "../../../platform/windows/frame-geometry.ts";
import { runs } from "../../support/fuzz.ts";

Deno.test("a dragged frame moves only the edges that are held, and never turns inside out", () => {
  const start = [100, 100, 500, 400];
  assert.deepEqual(dragged(start, 2, [-150, 7], [50, 40]), [-50, 107, 350, 407]);
  assert.deepEqual(dragged(start, 14, [10, 20], [50, 40]), [100, 120, 510, 400]);
  const offset = fc.integer({ min: -2000, max: 2000 });
  fc.assert(
    fc.property(fc.integer({ min: 10, max: 17 }), offset, offset, (hit, dx, dy) => {
      const edges = dragged(start, hit, [dx, dy], [50, 40]);
      assert(edges[2] - edges[0] >= 50 && edges[3] - edges[1] >= 40);
      assert([..."LTRB"].every((edge, at) => DRAGGED_EDGES[hit].includes(edge) || edges[at] === start[at]));
    }),
    runs(),
  );
});

Deno.test("a window snaps at the work area's edges, and comes back under the mouse", () => {
  const area = [0, 0, 1000, 700];
  assert.deepEqual(
    [[0, 300], [999, 300], [400, 0], [400, 300]].map((mouse) => snapped(mouse, area)),
    [[0, 0, 500, 700], [500, 0, 1000, 700], "maximised", undefined],
  );
  assert.deepEqual(restoredUnder(area, [30, 30, 430, 330], 750), [450, 0, 850, 300]);
});

Deno.test("a system message with CRLF keeps its shape, and a lone CR cannot overwrite a line", () => {
  assert.equal(printable("Not found.\r\nTry again.\rX"), "Not found.\nTry again.\\x0dX");
});
