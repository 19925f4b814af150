/**
 * A media playback engine for Deno. Renderers and audio outputs for real devices are in `bioscope/sdl2`,
 * `bioscope/webgpu`, `bioscope/terminal` and `bioscope/wav`.
 *
 * @module
 */
export { NullAudio, type NullAudioOptions } from "./audio/null.ts";
export type { AbrRule, AbrState, Download, DownloadProgress, RenditionInfo } from "./engine/adaptive/abr/rule.ts";
export type { TraceStep } from "./engine/adaptive/load/trace.ts";
export type { TimedMetadata } from "./engine/adaptive/manifest/presentation.ts";
export type { LiveWindow, RenditionChoice } from "./engine/adaptive/streaming.ts";
export type { AudioFormat, AudioOutput } from "./engine/output/audio-output.ts";
export type { Chapter } from "./engine/demux/containers/chapters.ts";
export { BioscopeError, type ErrorKind } from "./engine/errors.ts";
export type { PlaybackEvent, PlaybackEventType } from "./engine/playback/events.ts";
export { frameMd5 } from "./engine/extract/frame-hash.ts";
export type { Crop, Frame, Plane, VideoFormat } from "./engine/decode/frame.ts";
export { frameAt, type FrameAtOptions, frames } from "./engine/extract/frames.ts";
export { framesAt, type FramesAtOptions } from "./engine/extract/frames-at.ts";
export { type Image, type ImageOptions, toImage } from "./engine/extract/image.ts";
export type { ReadOptions } from "./engine/extract/reader.ts";
export { type Samples, samples, type SamplesOptions } from "./engine/extract/samples.ts";
export type { Cue, MediaInfo, ProgramInfo, StreamInfo } from "./engine/demux/info.ts";
export type { KeyProvider, KeyRequest } from "./engine/decrypt/keys.ts";
export type { DecodeStep } from "./engine/decode/frame-queue.ts";
export type { PlaybackOptions } from "./engine/playback/options.ts";
export { Playback } from "./engine/playback/playback.ts";
export type { TimeRanges } from "./engine/playback/readiness.ts";
export type { AudioTrack, TextTrack, TextTrackCue, Track, TrackList } from "./engine/playback/tracks.ts";
export { probe, type ProbeOptions, type ProbeResult } from "./engine/extract/probe.ts";
export type { Access, ReelSubtitle, TitleFacts } from "./engine/reel/manifest.ts";
export { Reel, type ReelOptions } from "./engine/reel/reel.ts";
export type { ReelTitle, VerifyOptions } from "./engine/reel/reader.ts";
export type { Conversion, Renderer } from "./engine/output/renderer.ts";
export type { Report } from "./engine/playback/report.ts";
export type { Source } from "./engine/source/source.ts";
export type { HttpOptions, Input } from "./engine/source/source.ts";
export type { Clock, Work } from "./engine/sync/clock.ts";
export type { FrameFate } from "./engine/playback/statistics.ts";
export { RealClock } from "./engine/sync/real-clock.ts";
export { VirtualClock } from "./engine/sync/virtual-clock.ts";
export { makeTestClip, type TestClipOptions } from "./engine/encode/test-clip.ts";
export { NullRenderer, type NullRendererOptions } from "./renderers/null.ts";
