// Whether segments follow on from each other, last as long as is stated, and keep in step with other renditions.
import { KINDS } from "../../engine/demux/packet.ts";
import { type Measured, type MeasuredSegment, secondsText, type Span } from "./measured.ts";

const WORDS = { video: "picture", audio: "sound" } as const;
/** Less than a packet's time is the rounding of timestamps. */
const BREAK_STEPS = 0.75;
const LEAST_BREAK_SECONDS = 0.005;
const DURATION_SECONDS = 0.1;
/** B-frames and an encoder's run-up move a stream's timestamps by up to this. */
const SHIFT_SECONDS = 0.25;
/** Old HLS states whole seconds, and tracks seldom end together. */
const ROUNDING_SECONDS = 0.5;
/** Viewers notice sound that is this far out. */
const DRIFT_SECONDS = 0.1;

/** Finds gaps and overlaps between segments, and segments that start with no key frame. */
export function checkContinuity(measured: Measured): void {
  for (const kind of KINDS) {
    for (const run of measured.runs(kind)) {
      run.forEach((one, index) => {
        const [span, before] = [one[kind]!, run[index - 1]?.[kind]];
        if (kind === "video" && !span.startsWithKey) {
          measured.find("key-frame", one, "does not start with a key frame, so no player can start or switch there.");
        }
        if (!before) return;
        const seconds = span.startSeconds - before.endSeconds;
        const stepSeconds = (seconds > 0 ? Math.max : Math.min)(span.stepSeconds, before.stepSeconds);
        // A segment that is cut between two key frames may hold a B-frame that shows before the last of the one before.
        const slackSeconds = kind === "video" && !span.startsWithKey ? 16 * stepSeconds : BREAK_STEPS * stepSeconds;
        if (Math.abs(seconds) <= Math.max(slackSeconds, LEAST_BREAK_SECONDS)) return;
        const when = `${secondsText(seconds)} ${seconds > 0 ? "after" : "before"}`;
        measured.find(
          seconds > 0 ? "gap" : "overlap",
          one,
          `starts its ${WORDS[kind]} ${when} that of the segment before ends.`,
        );
      });
    }
  }
}

/** Finds segments that are not as long as the manifest says, or not where it says. */
export function checkDurations(measured: Measured, format: "hls" | "dash"): void {
  const { segments, period } = measured;
  const kind = segments.some(({ video }) => video) ? "video" : "audio";
  const stated = segments.map(({ segment }) => segment.durationSeconds);
  // DASH may state one length for all segments, from which each may stray by half.
  const isNominal = format === "dash" && stated.slice(0, -1).every((seconds) => Math.abs(seconds - stated[0]) < 1e-6);
  const isRounded = format === "hls" && stated.every(Number.isInteger);
  for (const run of measured.runs(kind)) {
    let knownSeconds = format === "hls" ? run[0][kind]!.startSeconds - run[0].segment.startSeconds : 0;
    for (const [index, one] of run.entries()) {
      const [span, { startSeconds, durationSeconds }] = [one[kind]!, one.segment];
      const [before, isLast] = [run[index - 1]?.[kind], one === segments.at(-1)];
      const slackSeconds = Math.max(
        DURATION_SECONDS,
        2 * span.stepSeconds,
        isNominal ? stated[0] / 2 : 0,
        isRounded || isLast ? ROUNDING_SECONDS : 0,
      );
      // A gap is told as one, and moves all that follows.
      if (format === "hls" && before) knownSeconds += span.startSeconds - before.endSeconds;
      const lateSeconds = span.startSeconds - startSeconds - knownSeconds;
      const realSeconds = span.endSeconds - span.startSeconds;
      const wantedSeconds = Math.min(durationSeconds, period.endSeconds - startSeconds);
      const isTrimmed = format === "dash" && isLast && realSeconds > wantedSeconds;
      if (Math.abs(realSeconds - wantedSeconds) > slackSeconds && !isTrimmed && wantedSeconds < Infinity) {
        measured.find(
          "duration",
          one,
          `lasts ${secondsText(realSeconds)}, but is stated to last ${secondsText(wantedSeconds)}.`,
        );
        if (format === "hls") knownSeconds += realSeconds - wantedSeconds;
      } else if (Math.abs(lateSeconds) > Math.max(slackSeconds, SHIFT_SECONDS)) {
        measured.find(
          "duration",
          one,
          `starts ${secondsText(lateSeconds)} ${lateSeconds > 0 ? "later" : "earlier"} than is stated.`,
        );
        knownSeconds += lateSeconds;
      }
    }
  }
}

/** Finds the segments of a rendition in which another starts a segment, and which have no key frame there. */
function misaligned(measured: Measured, other: Measured): Map<MeasuredSegment, number> {
  const found = new Map<MeasuredSegment, number>();
  const own = Map.groupBy(measured.segments.filter(({ video }) => video), ({ segment }) => segment.discontinuity);
  for (const run of other.runs("video")) {
    const candidates = own.get(run[0].segment.discontinuity) ?? [];
    const firstSeconds = other.segments.find((one) =>
      one.video && one.segment.discontinuity === run[0].segment.discontinuity
    )!.video!.startSeconds;
    const apartSeconds = (candidates[0]?.video?.startSeconds ?? 0) - firstSeconds;
    let at = 0;
    for (const { video } of run.filter(({ video }) => video!.startsWithKey)) {
      const seconds = video!.startSeconds + (Math.abs(apartSeconds) < SHIFT_SECONDS ? apartSeconds : 0);
      const isNear = (span: Span) => (keySeconds: number): boolean =>
        Math.abs(keySeconds - seconds) < BREAK_STEPS * Math.max(span.stepSeconds, video!.stepSeconds);
      while ((candidates[at + 1]?.video?.startSeconds ?? Infinity) <= seconds + video!.stepSeconds / 2) at++;
      const span = candidates[at]?.video;
      if (!span || seconds < span.startSeconds || seconds > span.endSeconds - span.stepSeconds / 2) continue;
      if (!span.keySeconds.some(isNear(span))) found.set(candidates[at], seconds - span.startSeconds);
    }
  }
  return found;
}

/** Finds where the renditions of a track cannot be switched between. They are held to what most of them do. */
export function checkAlignment(ladder: readonly Measured[]): void {
  const quarrels = ladder.map((one) =>
    ladder.filter((other) => misaligned(one, other).size + misaligned(other, one).size > 0).length
  );
  const model = ladder[quarrels.indexOf(Math.min(...quarrels))];
  for (const measured of ladder.filter((one) => one !== model)) {
    const [blamed, other] = misaligned(measured, model).size > 0 ? [measured, model] : [model, measured];
    for (const [one, seconds] of misaligned(blamed, other)) {
      blamed.find(
        "alignment",
        one,
        `has no key frame ${secondsText(seconds)} in, where ${other.name} starts a segment.`,
      );
    }
  }
}

/** Finds sound that has more or fewer samples than its timestamps allow for, and so creeps away from the picture. */
export function checkSoundRate(measured: Measured): void {
  for (const run of measured.runs("audio")) {
    let creepSeconds = 0;
    for (const one of run) {
      const { startSeconds, endSeconds, soundSeconds = endSeconds - startSeconds } = one.audio!;
      creepSeconds += soundSeconds - (endSeconds - startSeconds);
      if (Math.abs(creepSeconds) <= DRIFT_SECONDS) continue;
      const what = `has sound that has drifted ${secondsText(creepSeconds)} ${
        creepSeconds > 0 ? "behind" : "ahead of"
      } its timestamps.`;
      measured.find("drift", one, what);
      break;
    }
  }
}

/** Finds sound that starts or ends away from its picture. Both renditions must have been measured whole. */
export function checkSoundBeside(sound: Measured, picture: Measured): void {
  const stretches = ({ segments }: Measured): Map<number, MeasuredSegment[]> =>
    Map.groupBy(segments, ({ segment }) => segment.discontinuity);
  const [pictures, { period }] = [stretches(picture), sound];
  const isPlaced = sound.segments[0]?.segment.offsetSeconds !== undefined;
  const within = (seconds: number): number =>
    isPlaced ? Math.min(Math.max(seconds, period.startSeconds), period.endSeconds) : seconds;
  for (const [discontinuity, segments] of stretches(sound)) {
    const edges = [[0, "startSeconds", "starts", SHIFT_SECONDS], [-1, "endSeconds", "ends", ROUNDING_SECONDS]] as const;
    for (const [at, edge, verb, slackSeconds] of edges) {
      const [one, video] = [segments.at(at)!, pictures.get(discontinuity)?.at(at)?.video];
      const seconds = one.audio && video ? within(one.audio[edge]) - within(video[edge]) : 0;
      if (Math.abs(seconds) <= slackSeconds + (video?.stepSeconds ?? 0)) continue;
      sound.find(
        "drift",
        one,
        `has sound that ${verb} ${secondsText(seconds)} ${seconds > 0 ? "after" : "before"} the picture.`,
      );
      break;
    }
  }
}
