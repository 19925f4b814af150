import { setImmediate } from "node:timers/promises";
import { DatabaseUnavailable } from "./database.ts";

/** How large a group may grow. */
export interface GroupLimits<Job> {
  readonly jobs: number;
  readonly weight?: number;
  weightOf?(job: Job): number;
}

/** Lets jobs that wait together share one transaction, and so one commit. One group runs at a time. */
export class Groups<Job, Result> {
  /** The weight of the jobs that wait. */
  waitingWeight = 0;
  readonly #waiting: ({ job: Job; weight: number } & PromiseWithResolvers<Result>)[] = [];
  #draining = false;

  /** `run` commits some jobs, and gives their results in order. If it throws, they all fail. */
  constructor(private readonly limits: GroupLimits<Job>, private readonly run: (jobs: Job[]) => Promise<Result[]>) {}

  /** Resolves once the job is committed. */
  add(job: Job): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    const weight = this.limits.weightOf?.(job) ?? 0;
    this.#waiting.push({ job, weight, promise, resolve, reject });
    this.waitingWeight += weight;
    if (!this.#draining) this.#drain();
    return promise;
  }

  async #drain(): Promise<void> {
    const { jobs: mostJobs, weight: mostWeight = Infinity } = this.limits;
    this.#draining = true;
    while (this.#waiting.length > 0) {
      // SQLite never yields by itself. This lets other requests be read and answered between two groups.
      await setImmediate();
      let weight = 0;
      const full = this.#waiting.findIndex((one, index) =>
        (weight += one.weight) >= mostWeight || index + 1 >= mostJobs
      );
      const group = this.#take(full < 0 ? Infinity : full + 1);
      try {
        (await this.run(group.map(({ job }) => job))).forEach((result, index) => group[index].resolve(result));
      } catch (error) {
        // Those behind would each wait as long again, to learn the same.
        if (error instanceof DatabaseUnavailable) group.push(...this.#take(Infinity));
        for (const { reject } of group) reject(error);
      }
    }
    this.#draining = false;
  }

  #take(count: number): ({ job: Job } & PromiseWithResolvers<Result>)[] {
    const taken = this.#waiting.splice(0, count);
    for (const { weight } of taken) this.waitingWeight -= weight;
    return taken;
  }
}
