// What each container can be trusted with, by FFmpeg's name for it.

/** Containers whose stated duration is exact, so that ending well before it means that the file is cut short. */
export const EXACT_DURATION = new Set(["mov", "matroska", "flv", "flac"]);
/** In others, the stated duration can be a guess, and no reason to stop a seek short. */
export const CERTAIN_END = new Set(["mov", "matroska"]);
/** Containers with an index, where the key frame that FFmpeg finds is as a rule the last before the target. */
export const INDEXED = new Set(["mov", "matroska", "avi"]);
/** Containers with no index, which FFmpeg searches from end to end. They can be entered at any byte. */
export const SEARCHED = new Set(["mpeg", "mpegts", "ogg", "flac"]);
/** After a seek in Ogg, FFmpeg guesses the times of these until their page ends, up to a second wrong. */
export const UNTIMED_IN_OGG = new Set(["flac", "speex"]);
/** Containers in which reading can go on from the byte where a key frame was seen. */
export const REENTERED = new Set(["mpeg", "mpegts"]);
/** Containers that stamp only the first of the frames of sound that they carry together. */
export const SPARSELY_STAMPED = REENTERED;
/** Containers in which a codec's set-up may be replaced in mid-stream. */
export const RECONFIGURED = new Set(["mov", "flv", "live_flv"]);
