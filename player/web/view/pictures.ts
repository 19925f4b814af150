/// <reference lib="dom" />
import type { PictureSource } from "../../core/dialogs/form.ts";

/** The addresses of a reel's pictures. Each is read when it is first asked for. */
export class Pictures {
  readonly #urls = new Map<string, string | undefined>();

  /** `onLoad` is called when a picture has been read. */
  constructor(private readonly onLoad: () => void) {}

  /** Undefined until it is read, and for one that is locked or damaged. */
  urlOf(picture: PictureSource | undefined): string | undefined {
    if (!picture) return undefined;
    if (!this.#urls.has(picture.key)) {
      this.#urls.set(picture.key, undefined);
      picture.read().then((bytes) => {
        this.#urls.set(picture.key, URL.createObjectURL(new Blob([bytes as BlobPart])));
        this.onLoad();
      }, () => {});
    }
    return this.#urls.get(picture.key);
  }

  /** Tries again those that could not be read, as a code may have opened them. */
  retry(): void {
    for (const [key, url] of this.#urls) if (!url) this.#urls.delete(key);
  }

  dispose(): void {
    for (const url of this.#urls.values()) if (url) URL.revokeObjectURL(url);
    this.#urls.clear();
  }
}
