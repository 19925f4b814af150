import { BioscopeError } from "../../engine/errors.ts";

export { clockTime } from "../../engine/util/clock-time.ts";

const NUMBER = String.raw`(?:\d+(?:[.,]\d+)?|\.\d+)`;
const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|msecs?|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86400],
  [/^(w|weeks?)$/, 604800],
];
const LONGEST_SPELLING = 64;

/** Reads seconds (`90`, `1.5`), a clock time (`1:30`, `00:01:30,500`) or amounts with units (`30s`, `1h 30min`). */
export function parseTime(time: string | number): number {
  const invalid = (advice = "Write seconds (90), a clock time (1:30) or a unit (30s, 2h, 7d)."): BioscopeError =>
    new BioscopeError("usage", "invalid-time", `"${String(time).slice(0, LONGEST_SPELLING)}" is not a time. ${advice}`);
  if (typeof time === "number") {
    if (Number.isFinite(time) && time >= 0) return time;
    throw invalid();
  }
  const text = time.normalize("NFKC").trim().toLowerCase();
  if (text.length > LONGEST_SPELLING) throw invalid();

  const clock = /^(?:(\d+):)?(\d+):(\d{1,2}(?:[.,]\d+)?)$/.exec(text);
  if (clock) {
    const [hours, minutes, seconds] = clock.slice(1).map((part) => Number((part ?? "0").replace(",", ".")));
    if (seconds >= 60 || (clock[1] !== undefined && minutes >= 60)) throw invalid("Minutes and seconds end at 59.");
    return hours * 3600 + minutes * 60 + seconds;
  }

  const amount = (digits: string): number => {
    if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) throw invalid("Its comma may mark decimals or thousands: use a point.");
    return Number(digits.replace(",", "."));
  };
  if (new RegExp(`^${NUMBER}$`).test(text)) return amount(text);

  const part = new RegExp(String.raw`(${NUMBER})\s*([a-z]+)\s*`, "gy");
  const parts = [...text.matchAll(part)];
  if (parts.length === 0 || parts.map(([whole]) => whole).join("") !== text) throw invalid();
  return parts.reduce((total, [, digits, unit]) => {
    const seconds = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
    if (seconds === undefined) throw invalid();
    return total + amount(digits) * seconds;
  }, 0);
}
