/** The commands whose start a user waits for again and again. */
export const BUNDLED_COMMANDS: readonly string[] = ["play", "probe"];
