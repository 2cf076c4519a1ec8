import { checkDuration, checkFunction, expected } from "../errors";
import { unlink } from "../ring";
import { actionOf, canSend, type Case, type CaseRecord, closedError, END, hasValue } from "./channel";
import { newOffer, type Offer, put, take, user } from "./channel";
import type { Blocker, FiberRecord, Run } from "./model";
import { suspend } from "./running";
import { wake } from "./scheduler";

export interface SelectOptions<O> {
  /** Gives the result if no case can go ahead within `timeout`. */
  otherwise?: () => O;
  /** In milliseconds. With `otherwise` alone it is 0: the `select` does not wait. */
  timeout?: number;
}

const isReady = ({ line, sends }: CaseRecord): boolean => (sends ? canSend(line) : hasValue(line) || line.closed);

/** The channel that was chosen longest ago goes first, so that a busy one cannot starve the others. */
const pick = (ready: CaseRecord[], run: Run): CaseRecord => {
  if (run.explorer) return ready[run.explorer.choose(ready.length)];
  let best = ready[0];
  let latest = 0;
  for (const each of ready) {
    if (each.line.served < best.line.served) best = each;
    latest = Math.max(latest, each.line.served);
  }
  best.line.served = latest + 1;
  return best;
};

const goAhead = ({ line, sends, value, next, onClose }: CaseRecord): unknown => {
  if (sends) return next(put(line, value) as never);
  if (hasValue(line)) return next(take(line) as never);
  if (onClose) return onClose();
  throw closedError(line, false);
};

const anyOf = (offers: Offer[], fiber: FiberRecord, ms: number): Blocker => {
  const timer: { stop?: () => void } = {};
  const chosen = (): void => {
    timer.stop?.();
    for (const offer of offers) unlink(offer);
  };
  const expire = (): void => {
    chosen();
    wake(fiber, undefined, false);
  };
  return {
    outside: ms < Infinity || offers.some(({ outside }) => outside),
    arm: () => {
      for (const offer of offers) {
        offer.chosen = chosen;
        offer.arm(fiber);
      }
      if (ms < Infinity) timer.stop = fiber.run.clock.after(ms, expire);
    },
    withdraw: () => {
      chosen();
      for (const offer of offers) offer.withdraw(fiber);
    },
    describe: () => `waits to ${offers.map(actionOf).join(", or ") || "select among no cases"}`,
  };
};

/** Waits until one of the cases can go ahead, does that one alone, and gives the result of its function. */
export const select = <C extends Case<unknown>, O = never>(
  cases: readonly C[],
  { otherwise, timeout }: SelectOptions<O> = {},
): C["effc.result"] | O => {
  const records = cases as unknown as CaseRecord[];
  if (!Array.isArray(records) || !records.every((each) => each?.line && typeof each.next === "function")) {
    throw expected("select", "an array of cases, as in [jobs.onReceive((job) => ...)]", cases);
  }
  if (otherwise !== undefined || timeout !== undefined) checkFunction("select's otherwise", otherwise);
  const ms = timeout ?? (otherwise ? 0 : Infinity);
  checkDuration("select's timeout", ms);

  const fiber = user("select");
  const ready = records.filter(isReady);
  if (ready.length > 0) return goAhead(pick(ready, fiber.run));
  if (ms === 0) return otherwise!();

  const offers = records.map(({ line, sends, value }) => newOffer(line, fiber, sends, value));
  const answer = suspend(fiber, anyOf(offers, fiber, ms));
  if (answer === END) return goAhead(records.find(({ line }) => line.closed)!);
  const index = offers.findIndex(({ taken }) => taken);
  return index < 0 ? otherwise!() : records[index].next(answer as never);
};
