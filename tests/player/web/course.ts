// A course with a preview, subtitles, a hot-spot, a hidden title and a questionnaire. Its texts look like markup.
import { ffmpeg } from "../../support/ffmpeg.ts";
import { webCarrier } from "../../support/web.ts";

export const TRAP = `<img src=x onerror="alert(1)">`;
export const PREVIEW_SECONDS = 2;

export async function course(folder, more) {
  await ffmpeg("-f lavfi -i testsrc2=size=96x54 -frames 1", [folder.file("poster.png")]);
  // In Windows-1252.
  const subtitles = `1\r\n00:00:07,000 --> 00:00:09,000\r\nUn <i>caf\xe9</i> &lt;b&gt;\r\n`;
  Deno.writeFileSync(folder.file("fr.srt"), Uint8Array.from(subtitles, (character) => character.charCodeAt(0)));
  const region = { x: "70%", y: "10%", width: "25%", height: "10%" };
  return await webCarrier(folder, {
    name: `Sky </title>${TRAP}`,
    access: "code",
    branding: { logo: "poster.png", buy: "https://shop.example/buy", colors: { accent: "#4f46e5" } },
    startup: { url: { online: "https://publisher.example/more" } },
    titles: [
      {
        name: `Moon ${TRAP}`,
        file: "clip.mp4",
        poster: "poster.png",
        preview: PREVIEW_SECONDS,
        subtitles: ["fr.srt"],
        hotspots: [{ id: "on", label: `On ${TRAP}`, from: 7, to: 9, region, actions: [{ do: "seek", to: 11.3 }] }],
      },
      { id: "class", name: "For teachers", file: "clip.mp4", hidden: true, access: "player" },
    ],
    questionnaire: {
      title: "About you",
      when: "end",
      questions: [
        { id: "role", label: `Who? ${TRAP}`, required: true, choices: ["teacher", "pupil"] },
        { id: "years", label: "Years", type: "number", max: 60, required: true, if: { role: "teacher" } },
      ],
    },
    rules: [{ if: { role: "teacher" }, unlock: "class", message: "Welcome, colleague." }],
    ...more,
  });
}
