/** Why a stream has nothing to give right now. */
export type Stall =
  /** More is on its way from the source. */
  | "pending"
  /** The buffer is full of the other stream: this one pauses, starts late or has ended early. Do not wait for it. */
  | "gap"
  /** There is no more. */
  | "end";
