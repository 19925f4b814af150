import { type Answers, checkAnswers } from "../../../protocol/audience/answers.ts";
import { writeLetter } from "../../../protocol/audience/letter.ts";
import type { MailDraft } from "../../../protocol/audience/mail-draft.ts";
import type { Submission } from "../../../protocol/audience/messages.ts";
import { decide, type Outcome } from "../../../protocol/audience/rules.ts";
import { BioscopeError, messageOf } from "../../../engine/errors.ts";
import { MAX_TITLES } from "../../../engine/reel/limits.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import type { Questionnaire } from "../../../protocol/sections/questionnaire.ts";
import { words } from "../../../protocol/sections/read.ts";
import { type Rule, rulesOf } from "../../../protocol/sections/rules.ts";
import { isUnreachable } from "../../../protocol/server-call.ts";
import * as is from "../../../engine/reel/shape.ts";
import type { PlayerApi } from "../api.ts";
import { isRejected, PARTING_MS, post, retryMs } from "./client.ts";
import { tailor, type TailorTarget } from "./tailor.ts";
import type { ViewerData } from "./viewer-data.ts";

const reply = is.object({ codes: is.list(words, MAX_TITLES) });

/** What answering needs of a player. */
export type AnsweringTarget =
  & TailorTarget
  & Pick<PlayerApi, "words" | "signal" | "unlock" | "say" | "warn" | "emit" | "onEvent">;

/** Keeps a viewer's answers, gets them to the publisher, and gives the player what they earn. */
export class Answering {
  /** Why the answers have not reached the server. */
  failure: string | undefined;
  readonly #rules: Rule[];
  readonly #stop = new AbortController();
  #delivery: Promise<void> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #failures = 0;

  constructor(
    readonly questionnaire: Questionnaire,
    private readonly reel: Reel,
    private readonly player: AnsweringTarget,
    private readonly data: ViewerData,
  ) {
    this.#rules = rulesOf(reel, (message) => player.warn(message));
    // A reply code puts its title where the rules want it.
    player.onEvent(({ type }) => type === "unlocked" && this.#apply());
  }

  get answers(): Answers | undefined {
    const { answers } = this.data.choices;
    return answers && checkAnswers(this.questionnaire.questions, answers).answers;
  }

  get outcome(): Outcome | undefined {
    const { answers } = this;
    return answers && decide(this.#rules, this.reel.titles, answers);
  }

  /** Whether there are answers that the publisher is to get, and may not have. */
  get waiting(): boolean {
    const { answers, sent } = this.data.choices;
    return answers !== undefined && !sent && (this.reel.server ?? this.questionnaire.email) !== undefined;
  }

  /** The answers as a sealed mail. */
  get mail(): MailDraft {
    const body = writeLetter(this.#submission(), this.reel.inbox);
    return { to: this.questionnaire.email, subject: `Answers for ${this.reel.name}`, body };
  }

  /** Whether a title can be played now. */
  isOpen(title: number): boolean {
    const { hidden, access } = this.reel.titles[title - 1];
    return !hidden || this.reel.isUnlocked(title) || (access === "online" && this.data.choices.sent === true);
  }

  /** Applies the answers of an earlier run and, without waiting, sends them if that is still to do. */
  resume(): void {
    this.#apply();
    this.#deliver();
  }

  /** Takes checked answers, and resolves when they have been delivered or that has failed for now. */
  async submit(answers: Answers): Promise<void> {
    await this.#delivery;
    const { revision = 0 } = this.data.choices;
    const isNew = JSON.stringify(answers) !== JSON.stringify(this.answers);
    // A revision must rise, even if the clock was put back.
    const next = { viewer: this.data.secret(), answers, revision: Math.max(Date.now(), revision + 1), declined: false };
    this.data.choose({ ...isNew && next, sent: false });
    this.#apply();
    await this.#deliver();
    const { playlist, messages, links } = this.outcome!;
    const titles = playlist.filter((title) => this.isOpen(title));
    this.player.emit("tailored", { titles, messages, links, sent: this.data.choices.sent === true });
  }

  /** Resolves when no request is under way. */
  async settle(): Promise<void> {
    await this.#delivery;
    clearTimeout(this.#timer);
  }

  async dispose(): Promise<void> {
    const timer = setTimeout(() => this.#stop.abort(), PARTING_MS);
    await this.settle();
    clearTimeout(timer);
  }

  #submission(): Submission {
    return {
      reel: this.reel.id,
      viewer: this.data.secret(),
      revision: this.data.choices.revision ?? 0,
      answers: this.answers!,
    };
  }

  #apply(): void {
    const titles = this.outcome?.playlist.filter((title) => this.isOpen(title));
    if (!titles) return;
    // Until their hidden titles open, a viewer who was given only those has the public ones.
    tailor(this.player, this.reel, titles.length > 0 ? titles : decide([], this.reel.titles, {}).playlist);
  }

  /** The answers have arrived even if their code is refused, as when the publisher has revoked it. */
  async #unlock(code: string): Promise<void> {
    try {
      await this.player.unlock(code, { remember: "earned" });
    } catch (error) {
      if (!(error instanceof BioscopeError) || error.kind !== "locked" || isUnreachable(error)) throw error;
      this.player.warn(`A title that the answers earn stays locked. ${error.message}`);
    }
  }

  #deliver(): Promise<void> {
    return this.#delivery = this.#delivery.then(async () => {
      const { player, reel: { server } } = this;
      clearTimeout(this.#timer);
      if (!server || !this.waiting) return;
      try {
        const { codes } = await post(server, "answers", this.#submission(), reply, {
          signal: this.#stop.signal,
          fetch: this.data.fetch,
        });
        for (const code of codes) await this.#unlock(code);
        this.data.choose({ sent: true });
        this.#apply();
        if (this.failure && codes.length > 0) player.say(player.words.answersSent);
        this.failure = undefined;
      } catch (error) {
        this.failure = messageOf(error);
        if (isRejected(error)) player.warn(`The answers were not taken. ${error.message}`);
        else if (!player.signal.aborted) this.#timer = setTimeout(() => this.#deliver(), retryMs(this.#failures++));
      }
    });
  }
}
