// A player with no media, as Sabre's is: it runs a rule over a trace in a millisecond or two.
import { Adaptation } from "../../engine/adaptive/abr/adaptation.ts";
import { Trace } from "../../engine/adaptive/load/trace.ts";

const CHECK_SECONDS = 0.1;

/** The score of the corpus's README, for the renditions that were shown and the clock's seconds. */
export function scoreOf(bandwidths, lowest, segmentSeconds, rebufferSeconds, clockSeconds) {
  const utility = bandwidths.reduce((sum, bandwidth) => sum + Math.log(bandwidth / lowest), 0);
  return (utility - 5 * rebufferSeconds / segmentSeconds) / (clockSeconds / segmentSeconds);
}

/** Plays a movie in the form of Sabre's `bbb.json`. */
export function simulate(rule, movie, steps, maxBufferSeconds = 25) {
  const [trace, adaptation] = [new Trace(steps), new Adaptation(rule, false)];
  const ladder = movie.bitrates_kbps.map((kbps) => ({ bandwidth: kbps * 1000 }));
  const [segmentSeconds, count] = [movie.segment_duration_ms / 1000, movie.segment_sizes_bits.length];
  const shown = [];
  let [now, buffer, rebufferSeconds] = [0, 0, 0];
  const pass = (seconds) => {
    if (shown.length > 0) rebufferSeconds += Math.max(0, seconds - buffer);
    buffer = Math.max(0, buffer - seconds);
    now += seconds;
  };
  const state = () => ({
    bufferSeconds: buffer,
    maxBufferSeconds,
    segmentSeconds,
    fetchedSeconds: shown.length * segmentSeconds,
    remainingSeconds: (count - shown.length) * segmentSeconds,
  });
  for (const sizes of movie.segment_sizes_bits) {
    pass(Math.max(0, buffer + segmentSeconds - maxBufferSeconds));
    for (let instead = adaptation.choose(ladder, state()); instead !== undefined;) {
      const [rendition, latencySeconds] = [instead, trace.answerTo(now) - now];
      pass(latencySeconds);
      const [from, done] = [now, trace.arrivalOf(sizes[rendition], now)];
      const download = () => ({
        rendition,
        bytes: trace.bitsBetween(from, now) / 8,
        latencySeconds,
        transferSeconds: now - from,
      });
      for (instead = undefined; instead === undefined && now + CHECK_SECONDS < done;) {
        pass(CHECK_SECONDS);
        instead = adaptation.abandon(ladder, state(), { ...download(), totalBytes: sizes[rendition] / 8 });
      }
      if (instead === undefined) pass(done - now);
      adaptation.record(ladder, download());
      if (instead === undefined) shown.push(ladder[rendition].bandwidth);
    }
    buffer += segmentSeconds;
  }
  return {
    score: scoreOf(shown, ladder[0].bandwidth, segmentSeconds, rebufferSeconds, now + buffer),
    switches: shown.filter((bandwidth, index) => index > 0 && bandwidth !== shown[index - 1]).length,
    rebufferSeconds,
  };
}

/** The mean of each figure over some runs. */
export function meansOf(runs) {
  return Object.fromEntries(
    Object.keys(runs[0]).map((key) => [key, runs.reduce((sum, run) => sum + run[key], 0) / runs.length]),
  );
}
