/** The most cases in a suite or a folder. */
export const MAX_CASES = 100_000;
/** The longest name of a suite or a case. */
export const MAX_NAME_CHARACTERS = 1000;
/** The longest time limit of a case. */
export const MAX_TIME_LIMIT_SECONDS = 86_400;
/** The most cases that run at once. */
export const MAX_JOBS = 256;
/** The largest golden or framemd5 file: about a day of frames. */
export const MAX_GOLDEN_BYTES = 256 * 1024 * 1024;
/** The most faults of a case. */
export const MAX_FAULTS = 1000;
/** The most rules that a case compares. */
export const MAX_RULES = 100;
/** How often a simulated live origin may repeat its stream. */
export const MAX_LIVE_LOOPS = 100_000;
