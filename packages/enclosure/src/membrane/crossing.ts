// An object that has crossed a division's boundary: a view inside for one from outside, or a wrapper outside for
// one from inside. Each side only ever holds stand-ins for the other's objects.
import { labels, type Package } from "../cells";
import type { Loan, Subject } from "../check";
import type { Division } from "../division";
import type { Lease } from "../lending/leases";
import { makeStamp } from "../stamp";
import type { Rights } from "../table";
import type { Fn } from "../values";
import type { Mirror } from "./mirror";

export abstract class Crossing implements Loan {
  standIn!: object;
  /** Set where the stand-in is a real Map, Date or the like, and not a Proxy. */
  mirror: Mirror | undefined = undefined;
  /** The package that handed it in, itself or inside something else. */
  lender: Package | undefined = undefined;
  /** Whether it is a function that was found on a prototype. */
  isMethod = false;
  /** The epoch in which its mirror was last handed over. */
  seenAt = -1;
  /** The list that has it under its target. */
  list: Crossings | undefined = undefined;
  abstract readonly isView: boolean;

  /** An object with no label of its own is `presumed` to be the owner's of whatever held it. */
  constructor(
    readonly target: object,
    readonly division: Division,
    readonly presumed: Package,
  ) {}

  get owner(): Package {
    return labels.get(this.target)?.cell ?? this.presumed;
  }

  get handed(): boolean {
    return this.lender === this.owner;
  }

  get lease(): Lease | undefined {
    const lease = this.isView ? this.division.leases?.get(this.target) : undefined;
    return lease?.isOver ? undefined : lease;
  }

  /** Runs `access`, which touches the target, if that is allowed. */
  abstract guard<T>(rights: Rights, subject: Subject, access: () => T): T;
  /** A value from the target's side, for the holder of the stand-in. */
  abstract near(value: unknown): unknown;
  /** A value from the holder, for the target's side. */
  abstract far(value: unknown): unknown;
  abstract nearPrototype(prototype: object | null): object | null;
  /** Calls the target, or with `newTarget` constructs it. */
  abstract invoke(self: unknown, args: unknown[], newTarget?: Fn): unknown;
  abstract invokeTwin(self: unknown, args: unknown[]): unknown;
}

/** By stand-in. */
export const crossings = makeStamp<Crossing>();

/** A division's crossings in one direction, by target. Most objects only ever have one, and carry it themselves. */
export class Crossings {
  static readonly #first = makeStamp<Crossing>();
  #others: WeakMap<object, Crossing> | undefined;

  get(target: object): Crossing | undefined {
    const first = Crossings.#first.get(target);
    return first && (first.list === this ? first : this.#others?.get(target));
  }

  set(target: object, crossing: Crossing): void {
    const first = Crossings.#first.get(target);
    crossing.list = this;
    if (!first) Crossings.#first.add(target, crossing);
    else if (first.list === this) Crossings.#first.set(target, crossing);
    else (this.#others ??= new WeakMap()).set(target, crossing);
  }
}

/** An object that holds itself under this key is looked at before compiled code writes to it. */
export const WATCHED: unique symbol = Symbol("effc.watched");
