// Property tests are seeded and quick. `deno task fuzz` sets these variables for a longer search.
import { array, constant, constantFrom, jsonValue, nat, oneof, timeout, tuple } from "fast-check";

const [SEED, SCALE, LOG] = ["FUZZ_SEED", "FUZZ_SCALE", "FUZZ_LOG"].map((name) => Deno.env.get(name));
const CASE_LIMIT_MS = 20_000;

const counting = () => ({
  onAllRunsComplete: ({ numRuns }) => Deno.writeTextFileSync(LOG, `${Deno.mainModule} ${numRuns}\n`, { append: true }),
});

/** The parameters of `fc.assert`. */
export const runs = (count = 100, seed = 1) => ({
  seed: Number(SEED ?? seed),
  numRuns: Math.ceil(count * Number(SCALE ?? 1)),
  plugins: LOG ? [timeout(CASE_LIMIT_MS), counting] : [],
});

const ODD_VALUES = [undefined, null, true, "", " ", "..", "/", "\0", "__proto__", "1:00", "-1", "50%", "x".repeat(3000)]
  .concat([0, 1, 2, -1, 0.5, 1e-9, 2 ** 31, 2 ** 53, 1e300, [], {}, [[]], [{}], [null]]);

function placesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** Copies of a sound JSON value with one place changed: to an odd value, to any, or to that of another place. */
export const mutationsOf = (sound) =>
  tuple(nat(), oneof({ arbitrary: constantFrom(...ODD_VALUES), weight: 4 }, jsonValue({ maxDepth: 2 })), nat(), nat(3))
    .map(([index, odd, otherIndex, kind]) => {
      const copy = structuredClone(sound);
      const places = placesIn(copy);
      const [[holder, key], [other, otherKey]] = [index, otherIndex].map((at) => places[at % places.length]);
      holder[key] = structuredClone(kind === 3 ? other[otherKey] : odd);
      return copy;
    });

/** Copies of one of some sound files, with a few bytes changed and perhaps the end cut off. */
export const damagedCopiesOf = (...files) =>
  tuple(
    constantFrom(...files),
    array(tuple(nat(), oneof(constantFrom(0, 1, 0x7f, 0x80, 0xff), nat(255))), { maxLength: 6 }),
    oneof({ arbitrary: constant(0), weight: 4 }, nat()),
  ).map(([file, changes, cut]) => {
    const bytes = Uint8Array.from(file.subarray(0, file.length - cut % file.length));
    for (const [offset, byte] of changes) bytes[offset % bytes.length] = byte;
    return bytes;
  });

const ODD_WORDS = ["", "0", "-1", "0.5", "1e308", "1e-300", "9".repeat(400), "NaN", "__proto__", "\n", "\0"]
  .concat([...`"<>{}[]$%&,:;\\`]);

/** Copies of one of some sound texts, with a few words or signs changed to odd ones. */
export const typosOf = (...texts) =>
  tuple(constantFrom(...texts), array(tuple(nat(), constantFrom(...ODD_WORDS)), { maxLength: 3 }))
    .map(([text, changes]) => {
      const words = text.split(/\b/);
      for (const [at, word] of changes) words[at % words.length] = word;
      return words.join("");
    });
