// Copies a SQLite file's log into it at each message, and holds up no writer meanwhile.
import { DatabaseSync } from "node:sqlite";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

scope.onmessage = ({ data: path }: MessageEvent<string>): void => {
  try {
    using file = new DatabaseSync(path);
    file.exec("pragma wal_checkpoint(passive)");
  } catch {
    // The writer's own checkpoint will do the work, or meet the same trouble and tell of it.
  }
  scope.postMessage(null);
};
