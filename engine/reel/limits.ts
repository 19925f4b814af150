// What a reel may hold. `pack` refuses to pass these, and a reader refuses a reel that claims to.

const MIB = 1024 * 1024;

/** A chunk as stored, with its tag. */
export const MAX_CHUNK_BYTES = 256 * 1024;
/** For one title: about 500 GB. */
export const MAX_CHUNKS = 2_000_000;
export const MAX_MANIFEST_BYTES = 16 * MIB;
export const MAX_TITLES = 5000;
/** A database keeps these as 32-bit integers. */
export const [MAX_STABLE_ID, MAX_EDITION] = [2 ** 31 - 1, 2 ** 31 - 1];
export const MAX_SUBTITLES = 200;
export const MAX_ATTACHMENT_BYTES = 64 * MIB;
export const MAX_NAME_CHARACTERS = 500;
export const MAX_URL_CHARACTERS = 2000;
export const MAX_CODES = 2_000_000;
export const MAX_BATCHES = 1000;
export const MAX_BUCKETS = 4096;
export const MAX_BUCKET_BYTES = MIB;
/** Forty days: a chunk's time is 32 bits of milliseconds. */
export const MAX_SECONDS = 40 * 86_400;
export const LEAST_PERIOD_SECONDS = 0.1;
