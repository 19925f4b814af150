import { basename } from "node:path";
import { messageOf } from "../../engine/errors.ts";
import { closest } from "../../engine/util/closest.ts";
import { type JsoncFile, readJsonc } from "../../platform/files/jsonc.ts";
import { systemFamily } from "../../platform/fonts/installed.ts";
import { FONT_FILE } from "../fonts/carry.ts";
import { checkAttached } from "../attachments.ts";
import { settlePlan, stemOf } from "../check-plan.ts";
import { CompanionFinder, noticeCompanions } from "../companions.ts";
import { languageIn, SUBTITLES } from "../../platform/files/subtitle-name.ts";
import type { ReelPlan, TitlePlan } from "../plan.ts";
import { findProjectFile, projectPath } from "../../platform/files/paths.ts";
import { projectSchema } from "./schema.ts";
import type { FieldPath, SectionContext } from "./section.ts";
import { SECTIONS } from "./sections.ts";

type Project = ReturnType<typeof projectSchema.parse>;

/** How to read a project. */
export interface ProjectOptions {
  /** Settings that replace the project's own for the whole reel. A title's own settings stay. */
  overrides?: Partial<Omit<ReelPlan, "titles">>;
  /** Told what the publisher should know, such as the code page that the file was taken to be in. */
  onNotice?: (text: string) => void;
}

/** Turns what a project file says into what it means, and blames the right line when it cannot. */
class ProjectReader {
  readonly titles: TitlePlan[];
  readonly attachments: Record<string, string> = {};
  readonly #finder = new CompanionFinder();

  constructor(
    private readonly path: string,
    private readonly project: JsoncFile<Project>,
    private readonly notice: (text: string) => void,
  ) {
    this.titles = project.value.titles.map((title, index) => this.#title(title, ["titles", index]));
  }

  file(typed: string, at: FieldPath, check: (path: string) => void = () => {}): string {
    try {
      const path = findProjectFile(this.path, typed);
      check(path);
      return path;
    } catch (error) {
      throw this.project.errorAt(at, messageOf(error));
    }
  }

  output(typed: string, at: FieldPath): string {
    try {
      return projectPath(this.path, typed);
    } catch (error) {
      throw this.project.errorAt(at, messageOf(error));
    }
  }

  /** A font's real path, or its family as it is. */
  font(typed: string, at: FieldPath): string {
    if (FONT_FILE.test(typed)) return this.file(typed, at);
    if (systemFamily(typed).length > 0) return typed;
    throw this.project.errorAt(at, `this computer has no font "${typed}". Install it, or name its file.`);
  }

  attach(typed: string, at: FieldPath): string {
    const path = this.file(typed, at, checkAttached);
    const paths = Object.values(this.attachments);
    const name = `files/${(paths.indexOf(path) + 1) || paths.length + 1}/${basename(path)}`;
    this.attachments[name] = path;
    return name;
  }

  titleNumber(reference: string | number, at: FieldPath): number {
    const numbers = (matches: (title: TitlePlan, index: number) => boolean): number[] =>
      this.titles.flatMap((title, index) => matches(title, index) ? [index + 1] : []);
    const found = [
      numbers(({ id }) => id === reference),
      numbers(({ name, file }) => (name ?? stemOf(file)) === reference),
      numbers((_, index) => String(index + 1) === String(reference)),
    ].find((some) => some.length > 0);
    if (found?.length === 1) return found[0];
    if (found) throw this.project.errorAt(at, `titles ${found.join(" and ")} are both "${reference}". Give them ids.`);
    const meant = closest(String(reference), this.titles.flatMap(({ id, name }) => [id ?? [], name ?? []].flat()));
    const advice = typeof reference === "string" && meant
      ? `Did you mean "${meant}"?`
      : `The last is ${this.titles.length}.`;
    throw this.project.errorAt(at, `there is no title ${JSON.stringify(reference)}. ${advice}`);
  }

  #title(given: Project["titles"][number], at: FieldPath): TitlePlan {
    if (typeof given === "string") return this.#withCompanions({ file: this.file(given, at) }, false);
    const { name, id, was, access, hidden, preview: previewSeconds, period: periodSeconds } = given;
    const file = this.file(given.file, [...at, "file"]);
    const poster = given.poster ? this.file(given.poster, [...at, "poster"], checkAttached) : undefined;
    const subtitles = [given.subtitles ?? []].flat().map((one, index) => {
      const subtitle = typeof one === "string" ? { file: one } : one;
      const file = this.file(subtitle.file, [...at, "subtitles", index], (path) => {
        if (!SUBTITLES.test(path)) throw new Error("subtitles must be a .srt, .vtt or .ass file.");
        checkAttached(path);
      });
      return { language: languageIn(file), ...subtitle, file };
    });
    const rare = { ...was !== undefined && { was }, ...given.poster === false && { noPoster: true } };
    const title = { file, name, id, access, hidden, previewSeconds, periodSeconds, poster, subtitles, ...rare };
    return this.#withCompanions(title, given.subtitles !== undefined);
  }

  /** Adds the files beside a title's own, where the project names none of their kind. */
  #withCompanions(title: TitlePlan, listsSubtitles: boolean): TitlePlan {
    const { poster, subtitles } = this.#finder.beside(title.file);
    const taken = {
      ...poster && !title.poster && !title.noPoster && { poster },
      ...subtitles.length > 0 && !listsSubtitles && { subtitles },
    };
    noticeCompanions({ file: title.file, ...taken }, this.notice);
    for (const { file } of listsSubtitles && title.subtitles?.length ? subtitles : []) {
      if (title.subtitles!.some((listed) => listed.file === file)) continue;
      this.notice(`Left out ${file}: the project lists other subtitles for ${basename(title.file)}.`);
    }
    return { ...title, ...taken };
  }
}

function textsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(textsIn);
}

async function packSections(reader: ProjectReader, project: JsoncFile<Project>, plan: ReelPlan): Promise<void> {
  const { titles, server } = settlePlan(plan, project.errorAt);
  const durationSeconds = async (title: number): Promise<number> =>
    (await (await import("../../engine/extract/probe.ts")).probe(titles[title - 1].file)).durationSeconds ?? Infinity;
  for (const section of SECTIONS) {
    const owners = section.scope === "reel"
      ? [{ given: project.value, plan, title: undefined }]
      : project.value.titles.map((given, index) => ({ given, plan: plan.titles[index], title: index + 1 }));
    for (const { given, plan, title } of owners) {
      const value = typeof given === "string" ? undefined : (given as Record<string, unknown>)[section.name];
      if (value === undefined) continue;
      const from = (at: FieldPath): FieldPath => [...title ? ["titles", title - 1] : [], section.name, ...at];
      const context: SectionContext = {
        titles,
        title,
        server,
        packed: plan.sections ?? {},
        durationSeconds,
        texts: () => textsIn([{ ...project.value, translations: undefined }, titles.map(({ name }) => name)]),
        file: (typed, at) => reader.file(typed, from(at)),
        attach: (typed, at) => reader.attach(typed, from(at)),
        titleNumber: (reference, at) => reader.titleNumber(reference, from(at)),
        errorAt: (at, problem) => project.errorAt(from(at), problem),
      };
      (plan.sections ??= {})[section.name] = section.pack ? await section.pack(value, context) : value;
    }
  }
}

/**
 * Reads a project file as a plan for `pack`. An error gives the line and the field.
 *
 * @example
 * ```ts
 * import { readProject } from "bioscope/publish";
 *
 * await Deno.writeTextFile("course.jsonc", `{ "preview": "0:45", "titles": ["movie.mp4"] }`);
 * console.log((await readProject("course.jsonc")).previewSeconds); // 45
 * ```
 */
export async function readProject(path: string, { overrides, onNotice }: ProjectOptions = {}): Promise<ReelPlan> {
  const project = await readJsonc(path, projectSchema, "invalid-project");
  if (project.guessedEncoding) {
    onNotice?.(
      `${path} is not Unicode, and was read as ${project.guessedEncoding}. If names look wrong, save it as UTF-8.`,
    );
  }
  const reader = new ProjectReader(path, project, onNotice ?? (() => {}));
  const { name, access, preview: previewSeconds, period: periodSeconds, server } = project.value;
  const codes = project.value.codes?.map(({ count, titles, file }, index) => ({
    count,
    titles: titles?.map((reference, place) => reader.titleNumber(reference, ["codes", index, "titles", place])),
    file: file && reader.output(file, ["codes", index, "file"]),
  }));
  const fonts = project.value.fonts && [project.value.fonts].flat().map((font, at) => reader.font(font, ["fonts", at]));
  const { titles, attachments } = reader;
  const plan = {
    name,
    access,
    previewSeconds,
    periodSeconds,
    server,
    codes,
    ...fonts && { fonts },
    attachments,
    ...overrides,
    titles,
  };
  await packSections(reader, project, plan);
  return plan;
}
