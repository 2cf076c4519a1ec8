import { checkDuration, expected } from "../errors";

/** Where `now`, `sleep`, `timeout` and `retry` get their time. */
export interface Clock {
  /** In milliseconds. */
  now(): number;
  /** Calls `fire` after `ms`, and never at once. Returns a function that cancels the timer. */
  after(ms: number, fire: () => void): () => void;
  /** Called when no fiber can run. A clock that can jump fires its next timers, and says whether it had any. */
  skip?(): boolean;
}

export interface VirtualClock extends Clock {
  /** Moves the time on, and fires the timers that are then due. */
  advance(ms: number): void;
}

/** `setTimeout` fires at once when it is given more. */
const LONGEST_TIMEOUT = 0x7fffffff;

const realNow = (): number => Date.now();

const realAfter = (ms: number, fire: () => void): (() => void) => {
  const timer: { id?: ReturnType<typeof setTimeout> } = {};
  const set = (left: number): void => {
    timer.id =
      left > LONGEST_TIMEOUT ? setTimeout(set, LONGEST_TIMEOUT, left - LONGEST_TIMEOUT) : setTimeout(fire, left);
  };
  set(ms);
  return () => clearTimeout(timer.id);
};

export const realClock: Clock = { now: realNow, after: realAfter };

/** Adds `time` to a binary heap, which has the earliest first. */
const pushTime = (heap: number[], time: number): void => {
  let at = heap.length;
  for (; at > 0 && heap[(at - 1) >> 1] > time; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = time;
};

const popEarliest = (heap: number[]): number => {
  const [earliest] = heap;
  const last = heap.pop()!;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (last <= heap[child]) break;
    heap[at] = heap[child];
    at = child;
  }
  if (heap.length > 0) heap[at] = last;
  return earliest;
};

/** A clock for tests. It jumps to its next timer whenever no fiber can run, unless it is `manual`. */
export const virtualClock = ({
  start = 0,
  manual = false,
}: { start?: number; manual?: boolean } = {}): VirtualClock => {
  if (!Number.isFinite(start)) throw expected("virtualClock", "a number as its start", start);
  const present = { time: start };
  const times: number[] = [];
  const timers = new Map<number, Set<{ fire: () => void }>>();

  /** Fires the earliest timers that are due by `limit`. */
  const fireNext = (limit: number): boolean => {
    while (times.length > 0 && times[0] <= limit) {
      const time = popEarliest(times);
      const due = timers.get(time)!;
      timers.delete(time);
      if (due.size === 0) continue;
      present.time = time;
      for (const { fire } of due) fire();
      return true;
    }
    return false;
  };

  return {
    now: () => present.time,
    after: (ms, fire) => {
      const time = present.time + ms;
      if (!timers.has(time)) {
        timers.set(time, new Set());
        pushTime(times, time);
      }
      const due = timers.get(time)!;
      const timer = { fire };
      due.add(timer);
      return () => void due.delete(timer);
    },
    skip: manual ? undefined : () => fireNext(Number.MAX_VALUE),
    advance: (ms) => {
      checkDuration("advance", ms);
      const end = present.time + ms;
      while (fireNext(end));
      present.time = end;
    },
  };
};

/** Calls `callback` once the event loop has run the promise reactions and polled for input. */
export const nextTask = (callback: () => void): void =>
  void (typeof setImmediate === "function" ? setImmediate(callback) : setTimeout(callback));
