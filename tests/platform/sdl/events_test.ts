import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decodeEvent, EVENT_BYTES } from "../../../platform/sdl/events.ts";
import { runs } from "../../support/fuzz.ts";

Deno.test("any bytes in an SDL event give a known event or none", async () => {
  const types = fc.constantFrom(0x100, 0x200, 0x300, 0x303, 0x400, 0x401, 0x402, 0x403, 0x2001, 0x7777);
  const bytes = fc.uint8Array({ minLength: EVENT_BYTES, maxLength: EVENT_BYTES });
  await fc.assert(
    fc.property(types, bytes, (type, bytes) => {
      const view = new DataView(bytes.buffer);
      view.setUint32(0, type, true);
      const event = decodeEvent(view);
      if (type !== 0x200) assert.equal(event === undefined, type === 0x7777);
      if (event?.type === "text") assert.ok(event.text.length <= 32 && !event.text.includes("\0"));
    }),
    runs(),
  );
});
