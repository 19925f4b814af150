import assert from "node:assert/strict";
import { assert as holds, nat, property, string } from "fast-check";
import { z } from "zod";
import { MAX_JSON_DEPTH, parseJsonc } from "../../../platform/files/jsonc.ts";
import { runs } from "../../support/fuzz.ts";

const parse = (text, schema = z.unknown()) => parseJsonc(text, "a.json", schema, "invalid-test").value;

Deno.test("slips of the hand get their line, and advice", () => {
  assert.throws(() => parse('{\n"a": 1,\n"a": 2}'), /line 3: "a" is given twice/);
  assert.throws(() => parse("{\n“a”: 1}"), /line 2: .*straight double quotes/);
  assert.throws(() => parse('\n["C:\\Videos"]'), /line 2: .*In a path/);
  assert.throws(() => parse(" \n"), /is empty/);
});

Deno.test("keys and fixed words read in any letter case, and free text keeps its own", () => {
  const action = z.discriminatedUnion("do", [
    z.strictObject({ do: z.enum(["play", "pause"]) }),
    z.strictObject({ do: z.literal("audioStream"), name: z.string(), tags: z.record(z.string(), z.string()) }),
  ]);
  const schema = z.array(action);
  assert.deepEqual(parse('[{"Do": "PAUSE "}, {"do": "audiostream", "NAME": "Play", "Tags": {"Name": "X"}}]', schema), [
    { do: "pause" },
    { do: "audioStream", name: "Play", tags: { Name: "X" } },
  ]);
  assert.throws(() => parse('[{"do": "play",\n"Do": "pause"}]', schema), /line 2: "do" is given twice/);
  assert.throws(() => parse('[{"do": "play"},\n{"DO": "stop"}]', schema), /line 2, \[1\]\.do: /);
});

Deno.test("nesting beyond the limit is refused", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  assert(Array.isArray(parse(nested(MAX_JSON_DEPTH))));
  for (const depth of [MAX_JSON_DEPTH + 1, 100_000]) assert.throws(() => parse(nested(depth)), /nested deeper/);
});

Deno.test("a mutated file is read, or refused in our own words", () => {
  const text = '{ // a comment\n "items": [{ "name": "a" }, "b",], "count": 2 }';
  const schema = z.strictObject({
    items: z.array(z.union([z.string(), z.strictObject({ name: z.string() })])),
    count: z.int(),
  });
  holds(
    property(nat(text.length), nat(9), string({ maxLength: 3 }), (at, removed, added) => {
      try {
        return Number.isInteger(parse(text.slice(0, at) + added + text.slice(at + removed), schema).count);
      } catch (error) {
        return error.code === "invalid-test" && error.message.startsWith("a.json");
      }
    }),
    runs(500),
  );
});
