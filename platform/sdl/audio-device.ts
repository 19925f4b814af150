import { SdlError } from "./error.ts";
import { lastError, must, sdl, startSubsystem, stopSubsystem, textAt } from "./library.ts";

const AUDIO_F32LSB = 0x8120;
const ALLOW_FREQUENCY_CHANGE = 0x1;
const ALLOW_CHANNELS_CHANGE = 0x4;
/** Byte offsets in `SDL_AudioSpec`. */
const SPEC = { bytes: 32, rateAt: 0, formatAt: 4, channelsAt: 6, framesAt: 8 };
const WANTED_RATE = 48000;
const WANTED_BUFFER_FRAMES = 1024;

let alsaSilenced = false;

/** Without a sound card, ALSA writes a page of errors to standard error. We report the failure in one line. */
function silenceAlsa(): void {
  if (alsaSilenced || Deno.build.os !== "linux") return;
  alsaSilenced = true;
  try {
    const { symbols } = Deno.dlopen("libasound.so.2", {
      snd_lib_error_set_handler: { parameters: ["pointer"], result: "i32" },
      // The handler runs on any thread, so it must be native. This one reads no argument and has no effect.
      snd_asoundlib_version: { type: "pointer" },
    });
    symbols.snd_lib_error_set_handler(symbols.snd_asoundlib_version);
  } catch { /* There is no ALSA to silence. */ }
}

function noDevice(): SdlError {
  const fix = "Connect one, or start the sound server.";
  return new SdlError("no-audio-device", `There is no sound device (SDL2: ${lastError()}). ${fix}`);
}

/** The default sound device, fed 32-bit floats through SDL's queue. It starts paused. */
export class SdlAudioDevice implements Disposable {
  readonly sampleRate: number;
  readonly channels: number;
  /** How many frames the device takes from the queue at a time. */
  readonly bufferFrames: number;
  /** SDL's name for the sound system. */
  readonly driver: string;
  readonly #id: number;

  /** With more than two channels, the device may answer with the number that it really has. */
  constructor(channels: number) {
    sdl();
    silenceAlsa();
    if (!startSubsystem("audio")) throw noDevice();
    const [wanted, got] = [0, 1].map(() => new DataView(new ArrayBuffer(SPEC.bytes)));
    wanted.setInt32(SPEC.rateAt, WANTED_RATE, true);
    wanted.setUint16(SPEC.formatAt, AUDIO_F32LSB, true);
    wanted.setUint8(SPEC.channelsAt, channels);
    wanted.setUint16(SPEC.framesAt, WANTED_BUFFER_FRAMES, true);
    const changes = ALLOW_FREQUENCY_CHANGE | (channels > 2 ? ALLOW_CHANNELS_CHANGE : 0);
    this.#id = sdl().SDL_OpenAudioDevice(null, 0, new Uint8Array(wanted.buffer), new Uint8Array(got.buffer), changes);
    if (this.#id === 0) {
      const error = noDevice();
      stopSubsystem("audio");
      throw error;
    }
    this.sampleRate = got.getInt32(SPEC.rateAt, true);
    this.channels = got.getUint8(SPEC.channelsAt);
    this.bufferFrames = got.getUint16(SPEC.framesAt, true);
    this.driver = textAt(sdl().SDL_GetCurrentAudioDriver());
  }

  queue(samples: Float32Array): void {
    must(sdl().SDL_QueueAudio(this.#id, samples as Float32Array<ArrayBuffer>, samples.byteLength), "queue sound");
  }

  /** Frames that the device has not taken yet. */
  get queuedFrames(): number {
    return sdl().SDL_GetQueuedAudioSize(this.#id) / (Float32Array.BYTES_PER_ELEMENT * this.channels);
  }

  clear(): void {
    sdl().SDL_ClearQueuedAudio(this.#id);
  }

  setPlaying(playing: boolean): void {
    sdl().SDL_PauseAudioDevice(this.#id, playing ? 0 : 1);
  }

  [Symbol.dispose](): void {
    sdl().SDL_CloseAudioDevice(this.#id);
    stopSubsystem("audio");
  }
}
