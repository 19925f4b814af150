import assert from "node:assert/strict";
import { assert as holds, asyncProperty, uint8Array } from "fast-check";
import iconv from "iconv-lite";
import { decodeText, readText } from "../../../platform/files/text.ts";
import { tempFolder } from "../../support/run.ts";
import { runs } from "../../support/fuzz.ts";

Deno.test("every Unicode form and line end gives the same text, and is no guess", async () => {
  const text = '{ "name": "Größe 💡" }\nnext\n';
  for (const encoding of ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"]) {
    for (const addBOM of encoding.startsWith("utf-32") ? [true] : [true, false]) {
      for (const end of ["\n", "\r\n", "\r"]) {
        const saved = iconv.encode(text.replaceAll("\n", end), encoding, { addBOM });
        assert.deepEqual(await decodeText(saved), { text, encoding, guessed: false });
      }
    }
  }
});

Deno.test("a legacy code page is found from a few words, and is reported as a guess", async () => {
  const samples = [
    ["windows-1252", "Café à la crème"],
    ["windows-1252", "Größe für Anfänger – 5 €"],
    ["windows-1252", "¿Qué pasó mañana?"],
    ["windows-1252", "Introdução às lições"],
    ["windows-1252", "Blåbær og fløde"],
    ["windows-1252", "Müller, José, Núñez, François, Åse"],
    ["windows-1252", "It’s “5 m³” at 20°"],
    ["windows-1250", "Příliš žluťoučký kůň"],
    ["windows-1250", "Zażółć gęślą jaźń"],
    ["windows-1250", "Árvíztűrő tükörfúrógép"],
    ["ISO-8859-2", "Wstęp do książki: ćwiczenia łączone"],
    ["windows-1254", "Başlangıç için öğretici"],
    ["windows-1251", "Это первый урок нашего курса, и он совсем не трудный"],
    ["shift_jis", "これは日本語の字幕です。よろしくお願いします。"],
  ];
  for (const [encoding, words] of samples) {
    const text = `{ "name": "${words}", "titles": ["lesson.mp4"] }`;
    const { text: read, guessed } = await decodeText(iconv.encode(text, encoding));
    assert.deepEqual([read, guessed], [text, true]);
  }
});

Deno.test("any bytes give some text", async () => {
  await holds(asyncProperty(uint8Array(), async (bytes) => !(await decodeText(bytes)).text.includes("\r")), runs());
});

Deno.test("a file beyond the limit is refused", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.file("a"), "12345");
  assert.equal((await readText(folder.file("a"), 5)).text, "12345");
  await assert.rejects(readText(folder.file("a"), 4), { code: "too-large" });
});
