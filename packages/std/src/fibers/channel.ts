// Channels. A fiber that cannot go on leaves an offer at each channel that it waits for; whoever takes one of them
// withdraws the rest.
import { checkCount, expected, StdError } from "../errors";
import { insertBefore, type Link, linkBefore, newRing, type Ring, unlink } from "../ring";
import { common } from "../shared";
import { fibers } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { running, suspend } from "./running";
import { wake } from "./scheduler";

/** The state of a channel. A mailbox is one too. */
export interface Line {
  name: string;
  capacity: number;
  external: boolean;
  closed: boolean;
  buffer: Ring<unknown>;
  size: number;
  senders: Ring<Offer>;
  receivers: Ring<Offer>;
  /** Higher than that of the other ready channels, when a `select` last chose it. */
  served: number;
}

/** A send or a receive that has to wait. It is its own link in the queue, and alone also its fiber's blocker. */
export interface Offer extends Blocker, Link<Offer> {
  line: Line;
  sends: boolean;
  /** What it sends, or has received. Until then `END`, if the receiver expects the channel to close. */
  value: unknown;
  taken: boolean;
  fiber: FiberRecord;
  /** For one of the offers of a `select`: withdraws them all. */
  chosen: (() => void) | undefined;
}

export const closedError = (line: Line, sends: boolean): StdError =>
  new StdError(
    "EFFC_CLOSED",
    sends ? `Cannot send to ${line.name}: it is closed` : `Cannot receive from ${line.name}: it is closed and empty`,
  );

const accept = (offer: Offer): void => {
  offer.taken = true;
  if (offer.chosen) offer.chosen();
  wake(offer.fiber, offer.sends ? undefined : offer.value, false);
};

/** Takes the value of the first sender that waits. */
const fromSender = ({ senders }: Line): unknown => {
  const offer = unlink(senders.next);
  accept(offer);
  return offer.value;
};

export const canSend = ({ closed, receivers, size, capacity }: Line): boolean =>
  closed || receivers.next !== receivers || size < capacity;

export const hasValue = ({ size, senders }: Line): boolean => size > 0 || senders.next !== senders;

/** Hands `value` to a receiver, or buffers it before `place`. */
const deliver = (line: Line, value: unknown, place: Link<unknown>): void => {
  if (line.receivers.next !== line.receivers) {
    const offer = unlink(line.receivers.next);
    offer.value = value;
    accept(offer);
  } else {
    insertBefore(place, value);
    line.size++;
  }
};

/** Only where `canSend`. */
export const put = (line: Line, value: unknown): void => {
  if (line.closed) throw closedError(line, true);
  deliver(line, value, line.buffer);
};

/** Only where `hasValue`. */
export const take = (line: Line): unknown => {
  const { senders } = line;
  if (line.size === 0) return fromSender(line);
  const value = unlink(line.buffer.next);
  line.size--;
  if (senders.next !== senders && line.size < line.capacity) deliver(line, fromSender(line), line.buffer);
  return value;
};

export const actionOf = ({ sends, line }: Offer): string => `${sends ? "send to" : "receive from"} ${line.name}`;

// A class, since every waiting fiber has one. The pure call lets a bundle with no channel drop it.
const Waiting = /* @__PURE__ */ (() =>
  class Waiting implements Offer {
    taken = false;
    chosen: (() => void) | undefined = undefined;
    previous: Link<Offer> = this;
    next: Link<Offer> = this;
    constructor(
      readonly line: Line,
      readonly fiber: FiberRecord,
      readonly sends: boolean,
      public value: unknown,
    ) {}
    get item(): Offer {
      return this;
    }
    get outside(): boolean {
      return this.line.external;
    }
    arm(): void {
      linkBefore(this.sends ? this.line.senders : this.line.receivers, this);
    }
    withdraw(): void {
      unlink(this);
      // The receiver was cancelled between getting the value and its next turn. The value is for somebody else, then.
      if (this.taken && !this.sends) deliver(this.line, this.value, this.line.buffer.next);
    }
    describe(): string {
      return `waits to ${actionOf(this)}`;
    }
  })();

export const newOffer = (line: Line, fiber: FiberRecord, sends: boolean, value: unknown): Offer =>
  new Waiting(line, fiber, sends, value);

/** A fiber whose channels are always ready would never give the event loop a turn. */
const makeWay = (fiber: FiberRecord): void => {
  fiber.run.checkTime();
  if (fiber.run.isHeld && fiber.guest === undefined) fibers.suspendIfAble(undefined);
  else if (fiber.run.isHeld) suspend(fiber);
};

/** The fiber that is about to use a channel. Under `explore`, another may get in first. */
export const user = (who: string): FiberRecord => {
  const fiber = running(who);
  const { run } = fiber;
  if (run.explorer !== undefined) suspend(fiber);
  else if ((++run.turns & 15) === 0) makeWay(fiber);
  return fiber;
};

/** What a receiver or a `select` is answered with when the channel is closed. */
export const END = /* @__PURE__ */ common("end", () => ({}));

/** The next value, or `END`. */
export const receiveOrEnd = (line: Line, fiber: FiberRecord): unknown => {
  if (hasValue(line)) return take(line);
  return line.closed ? END : suspend(fiber, newOffer(line, fiber, false, END));
};

export const closeLine = (line: Line): void => {
  line.closed = true;
  for (const offers of [line.receivers, line.senders]) {
    while (offers.next !== offers) {
      const offer = unlink(offers.next);
      if (offer.chosen) offer.chosen();
      if (offer.chosen || offer.value === END) wake(offer.fiber, END, false);
      else wake(offer.fiber, closedError(line, offer.sends), true);
    }
  }
};

export const newLine = (name: string, capacity: number, external: boolean): Line => ({
  name,
  capacity,
  external,
  closed: false,
  buffer: newRing(),
  size: 0,
  senders: newRing(),
  receivers: newRing(),
  served: -1,
});

/** One thing that a `select` may do. It gives an `R`. */
export interface Case<R> {
  readonly "effc.result": R;
}

export interface CaseRecord {
  line: Line;
  sends: boolean;
  value: unknown;
  next: (value: never) => unknown;
  onClose: (() => unknown) | undefined;
}

export interface Channel<T> {
  readonly closed: boolean;
  /** Waits until a receiver, or the buffer, has taken `value`. */
  send(value: T): void;
  /** Sends only if that needs no wait, and says whether it did. It may be called outside any fiber. */
  trySend(value: T): boolean;
  /** Waits for a value. Throws `EFFC_CLOSED` if the channel is closed and empty. */
  receive(): T;
  /** Calls `each` for every value, until the channel is closed and empty. */
  forEach(each: (value: T) => void): void;
  /** What is buffered can still be received. Sending throws `EFFC_CLOSED` from now on, also for those who wait. */
  close(): void;
  /** A case for `select`. With no `onClose`, it throws as `receive` does. */
  onReceive<R, C = never>(next: (value: T) => R, onClose?: () => C): Case<R | C>;
  /** A case for `select`. */
  onSend<R>(value: T, next: () => R): Case<R>;
}

export interface ChannelOptions {
  /** How many values it holds with no receiver. The default is 0, and `Infinity` is allowed. */
  capacity?: number;
  /** For errors. */
  name?: string;
  /** Callbacks or other runs use it too, so to wait for it is never a deadlock. */
  external?: boolean;
}

const asCase = <R>(record: CaseRecord): Case<R> => record as unknown as Case<R>;

// Inside a pure call, so that a bundle with no channel can drop the class with the twins of its methods.
const Handle = /* @__PURE__ */ (() =>
  class Channel<T> {
    readonly #line: Line;
    constructor(line: Line) {
      this.#line = line;
    }
    get closed(): boolean {
      return this.#line.closed;
    }
    send(value: T): void {
      const line = this.#line;
      const fiber = user("send");
      return canSend(line) ? put(line, value) : (suspend(fiber, newOffer(line, fiber, true, value)) as void);
    }
    trySend(value: T): boolean {
      if (!canSend(this.#line)) return false;
      put(this.#line, value);
      return true;
    }
    receive(): T {
      const line = this.#line;
      const fiber = user("receive");
      if (hasValue(line)) return take(line) as T;
      if (line.closed) throw closedError(line, false);
      return suspend(fiber, newOffer(line, fiber, false, undefined)) as T;
    }
    forEach(each: (value: T) => void): void {
      for (;;) {
        const value = receiveOrEnd(this.#line, user("receive"));
        if (value === END) return;
        each(value as T);
      }
    }
    close(): void {
      closeLine(this.#line);
    }
    onReceive<R, C>(next: (value: T) => R, onClose?: () => C): Case<R | C> {
      return asCase({ line: this.#line, sends: false, value: undefined, next, onClose });
    }
    onSend<R>(value: T, next: () => R): Case<R> {
      return asCase({ line: this.#line, sends: true, value, next, onClose: undefined });
    }
  })();

/** A queue between fibers. */
export const channel = <T>(options: ChannelOptions = {}): Channel<T> => {
  if (typeof options !== "object") throw expected("channel", "options, as in { capacity: 1 }", options);
  const { capacity = 0, name = "a channel", external = false } = options;
  checkCount("capacity", capacity, 0);
  return new Handle<T>(newLine(name, capacity, external));
};
