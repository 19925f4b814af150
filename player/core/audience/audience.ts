import { checkAnswers, own, type Typed } from "../../../protocol/audience/answers.ts";
import { toEml } from "../../../protocol/audience/mail-draft.ts";
import { formAddress } from "../../../protocol/audience/messages.ts";
import { BioscopeError } from "../../../engine/errors.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { type Analytics, analyticsOf } from "../../../protocol/sections/analytics.ts";
import { questionnaireOf } from "../../../protocol/sections/questionnaire.ts";
import { closest } from "../../../engine/util/closest.ts";
import type { PlayerApi } from "../api.ts";
import { ExternalLinks, type LinkHost, type LinkTarget } from "../external-links.ts";
import type { Plugin } from "../plugin.ts";
import type { Host } from "../ports/host.ts";
import { Answering, type AnsweringTarget } from "./answering.ts";
import { type ChoicesTarget, showChoices } from "./choices-screen.ts";
import { askConsent, type Sharing } from "./consent.ts";
import type { EventQueue } from "./event-queue.ts";
import { Outbox } from "./outbox.ts";
import type { Prompter } from "./prompter.ts";
import { askQuestions, showOutcome } from "./question-screens.ts";
import { Recorder, type RecorderTarget } from "./recorder.ts";
import { ViewerData } from "./viewer-data.ts";

/** What the audience plug-in needs of a player. */
export type AudienceTarget = AnsweringTarget & RecorderTarget & LinkTarget & Pick<PlayerApi, "remembered" | "goTo">;

/** The plug-in that lets a reel's publisher and viewer hear each other. */
export class Audience implements Plugin, ChoicesTarget {
  readonly prompter: Prompter;
  readonly data: ViewerData;
  readonly answering: Answering | undefined;
  readonly #wish: Analytics | undefined;
  readonly #stack = new AsyncDisposableStack();
  /** The consent given as an option. It holds for this run alone, and until the viewer says otherwise. */
  #given: Sharing | undefined;
  #recording: { sharing: Sharing; recorder: Recorder; outbox: Outbox } | undefined;
  #asksOnPage = false;
  #askedConsent = false;
  #hasCode = false;

  constructor(
    readonly reel: Reel,
    readonly player: AudienceTarget,
    private readonly host: LinkHost & Pick<Host, "fetch" | "saveFile" | "openControlPage">,
    queue: EventQueue | undefined,
  ) {
    const links = new ExternalLinks(player, host);
    this.prompter = {
      get words() {
        return player.words;
      },
      say: (text) => player.say(text),
      ask: (...args) => player.ask(...args),
      openAddress: (address) => links.openAddress(address),
      saveFile: (...args) => host.saveFile(...args),
    };
    const warn = (message: string): void => player.warn(message);
    const questionnaire = questionnaireOf(reel, warn);
    this.data = new ViewerData(reel, player.remembered, queue, host.fetch);
    this.answering = questionnaire && new Answering(questionnaire, reel, player, this.data);
    this.#wish = analyticsOf(reel, warn);
    this.#given = player.options.analytics;
  }

  /** Whether events have anywhere to go. */
  get canShare(): boolean {
    return this.reel.server !== undefined && (this.#wish?.enabled ?? this.player.options.analytics !== undefined);
  }

  get sharing(): Sharing {
    const { analytics, linked } = this.data.choices;
    return !this.canShare ? "no" : this.#given ?? (!analytics ? "no" : linked ? "linked" : "yes");
  }

  offer(): void {
    this.#hasCode = true;
  }

  async beforeStart(): Promise<void> {
    const { player, reel, answering } = this;
    const { reels } = player.playlist;
    // One page is enough: that of the first reel that has one.
    if (reel === (reels.find(({ sections }) => sections.webControl) ?? reels[0])) {
      const link = this.#stack.use(await this.host.openControlPage?.(reel));
      this.#asksOnPage = link !== undefined && link.page === formAddress(reel.server ?? "", reel.id);
    }
    const { answers } = player.options;
    if (answers && reel === (reels.find(({ sections }) => sections.questionnaire) ?? reels[0])) {
      await this.#takeAnswers(answers);
    } else {
      answering?.resume();
      if (player.options.questionnaire === true || this.#isDue("start")) await this.#ask();
    }
    await this.#settleConsent();
  }

  async afterLast(): Promise<void> {
    if (this.#isDue("end")) await this.offerQuestions();
  }

  choices(): Promise<void> {
    return showChoices(this);
  }

  /** Offers the questionnaire while playing, and goes to the first title that the answers add. */
  async offerQuestions(): Promise<void> {
    const { playlist } = this.player;
    const before = playlist.order;
    await this.#ask();
    await this.#settleConsent();
    const added = playlist.order.find((track) => !before.includes(track));
    if (added) await this.player.goTo(added);
  }

  /** Changes the viewer's consent, and remembers it. */
  async share(sharing: Sharing): Promise<void> {
    this.#given = undefined;
    this.#keep(sharing);
    await this.#record();
    if (sharing === "no") await this.data.dropQueue();
  }

  async export(): Promise<object> {
    await this.#recording?.outbox.flush();
    return await this.data.export();
  }

  async erase(): Promise<void> {
    await this.share("no");
    await this.answering?.settle();
    await this.data.erase();
  }

  async dispose(): Promise<void> {
    await Promise.all([this.#stack.disposeAsync(), this.#recording?.recorder.close(), this.answering?.dispose()]);
  }

  #isDue(moment: "start" | "end"): boolean {
    const { answers, declined } = this.data.choices;
    const isWanted = this.player.options.questionnaire !== false && !this.#asksOnPage;
    return isWanted && this.answering?.questionnaire.when === moment && !answers && !declined;
  }

  /** The publisher's wish, if the viewer has yet to say whether they share. */
  get #openWish(): Analytics | undefined {
    return this.canShare && !this.#given && this.data.choices.analytics === undefined ? this.#wish : undefined;
  }

  #keep(sharing: Sharing): void {
    this.data.choose({ analytics: sharing !== "no", linked: sharing === "linked" });
  }

  /** Asks the questions and, on the same screen, for consent: whether to share, or to tie that to first answers. */
  async #ask(): Promise<void> {
    const { reel, prompter, answering, sharing: ticked } = this;
    if (!answering) return;
    const mayLink = ticked === "yes" && !this.#given && !answering.answers;
    const wish = mayLink ? this.#wish : this.#openWish;
    this.#askedConsent = true;
    const reply = await askQuestions(reel, prompter, answering, wish && { wish, ticked });
    if (reply?.sharing) await this.share(reply.sharing);
    if (reply?.answered) await showOutcome(reel, prompter, answering);
    else if (reply) this.data.choose({ declined: true });
  }

  async #takeAnswers(typed: Typed): Promise<void> {
    const { answering, player, reel } = this;
    const invalid = (message: string): BioscopeError => new BioscopeError("usage", "invalid-answers", message);
    if (!answering) throw invalid(`${reel.name} has no questionnaire to answer.`);
    const { questions } = answering.questionnaire;
    const ids = questions.map(({ id }) => id);
    const unknown = Object.keys(typed).find((id) => !ids.includes(id));
    if (unknown !== undefined) {
      const meant = closest(unknown, ids);
      throw invalid(
        `There is no question "${unknown}". ${meant ? `Did you mean "${meant}"?` : `There are: ${ids.join(", ")}.`}`,
      );
    }
    const checked = checkAnswers(questions, typed);
    // A file, unlike a form, does not show the list to choose from.
    const problems = questions.filter(({ id }) => own(checked.problems, id)).map(({ id, choices }) =>
      `${id}: ${checked.problems[id]}${choices ? ` There are: ${choices.map(({ value }) => value).join(", ")}.` : ""}`
    );
    if (problems.length > 0) throw invalid(`The answers are not valid. ${problems.join(" ")}`);
    await answering.submit(checked.answers);
    if (answering.failure) player.warn(`The answers wait on this computer. ${answering.failure}`);
    player.options.onMail?.(toEml(answering.mail, Date.now()));
  }

  async #settleConsent(): Promise<void> {
    const wish = this.#askedConsent ? undefined : this.#openWish;
    const sharing = wish && await askConsent(this.reel, this.prompter, wish, this.answering?.answers !== undefined);
    if (sharing) this.#keep(sharing);
    await this.#record();
  }

  /** Makes recording follow the consent. A change begins a new viewing, so that what was anonymous stays so. */
  async #record(): Promise<void> {
    const { sharing, reel, player, data } = this;
    const earlier = this.#recording;
    if (sharing === (earlier?.sharing ?? "no") || player.signal.aborted) return;
    this.#recording = undefined;
    await earlier?.recorder.close(sharing === "no");
    if (sharing === "no" || player.signal.aborted) return;
    const viewer = sharing === "linked" ? data.secret() : undefined;
    const warn = (message: string): void => player.warn(message);
    data.claimQueue();
    const outbox = new Outbox({
      server: reel.server!,
      reel: reel.id,
      series: reel.seriesId,
      viewer,
      queue: data.queue,
      fetch: data.fetch,
      warn,
    });
    this.#recording = { sharing, outbox, recorder: new Recorder(reel, player, outbox, this.#hasCode) };
  }
}
