import assert from "node:assert/strict";
import { assert as holds, integer, property, string } from "fast-check";
import { formatSize, parseSize } from "../../../platform/files/size.ts";
import { parseTime } from "../../../platform/files/time.ts";
import { runs } from "../../support/fuzz.ts";

Deno.test("a time reads the same in every spelling", () => {
  for (const time of [90.5, "90.5", "90,5", "1:30.5", "00:01:30,500", "1m 30.5s", "1 MIN 30 sec 500ms", " ９０.５s "]) {
    assert.equal(parseTime(time), 90.5);
  }
  for (const time of [-1, NaN, "", "-1", "1:60", "1,500", "5 parsecs", "1e3"]) {
    assert.throws(() => parseTime(time), { code: "invalid-time" });
  }
});

Deno.test("a size is decimal unless it says otherwise", () => {
  assert.deepEqual(["45MB", "45 m", "45MiB", "4,7GB", "512"].map(parseSize), [45e6, 45e6, 45 * 2 ** 20, 4.7e9, 512]);
  for (const size of ["", "0", "-1MB", "MB", "1,500MB", "45 XB"]) {
    assert.throws(() => parseSize(size), { code: "invalid-size" });
  }
});

Deno.test("a printed size reads back to three figures", () => {
  holds(
    property(integer({ min: 1, max: 1e13 }), (bytes) => Math.abs(parseSize(formatSize(bytes)) / bytes - 1) < 0.006),
    runs(),
  );
});

Deno.test("any text is an amount, or is refused as none", () => {
  const amountOrRefusal = (text) =>
    [parseTime, parseSize].every((parse) => {
      try {
        return parse(text) >= 0;
      } catch (error) {
        return error.kind === "usage";
      }
    });
  holds(property(string(), amountOrRefusal), runs(500));
});
