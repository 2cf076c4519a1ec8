// Under `handleAsync`, hands each exit from the body to whoever entered it last. Exits of concurrent tasks wait their turn.

/** Somebody who waits for the body's next exit. */
export interface Entry {
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

const ignore = (): void => {};

/** What `resume` returns. It knows whether anybody has asked for its outcome. */
class Resumed extends Promise<unknown> {
  entry!: Entry;
  isWanted = false;
  /** Once another entry has taken its place: gives it the outcome too. */
  join: (() => void) | undefined;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A, B>(...reactions: [((value: unknown) => A)?, ((error: unknown) => B)?] | never): Promise<never> {
    this.isWanted = true;
    this.join?.();
    this.join = undefined;
    return super.then(...reactions) as Promise<never>;
  }
}

/** An entry that has been passed on from clause to clause, and those who have asked for its outcome since. */
class Passed implements Entry {
  #others: Entry[] = [];
  #tell: ((entry: Entry) => void) | undefined;
  constructor(first: Entry) {
    this.#others.push(first);
  }
  add(entry: Entry): void {
    if (this.#tell) this.#tell(entry);
    else this.#others.push(entry);
  }
  #settle(tell: (entry: Entry) => void): void {
    this.#tell = tell;
    this.#others.splice(0).forEach(tell);
  }
  resolve(value: unknown): void {
    this.#settle((entry) => entry.resolve(value));
  }
  reject(error: unknown): void {
    this.#settle((entry) => entry.reject(error));
  }
}

/** A clause's hold on an entry, which it loses when it passes that on. */
class Hold implements Entry {
  constructor(public entry: Entry | undefined) {}
  resolve(value: unknown): void {
    this.entry?.resolve(value);
  }
  reject(error: unknown): void {
    this.entry?.reject(error);
  }
}

/** An async clause may still pass `entry` on, so it is settled only when that has ended. */
export function settleWith(entry: Entry, value: unknown): void {
  Promise.resolve(value).then(
    (result) => entry.resolve(result),
    (error: unknown) => entry.reject(error),
  );
}

export class Door {
  #waiting: Entry[] = [];
  #exits: ((entry: Entry) => void)[] = [];

  wait(entry: Entry): void {
    this.#waiting.push(entry);
  }

  enter(): Promise<unknown> {
    let entry: Entry = { resolve: ignore, reject: ignore };
    const promise = new Resumed((resolve, reject) => (entry = { resolve, reject }));
    this.wait((promise.entry = entry));
    return promise;
  }

  /**
   * If a clause returns the promise of its own `resume`, whoever waits for the clause waits in that one's place. A chain of
   * promises, each resolved with the next, would grow with every resumption.
   */
  passOn(result: unknown, hold: Entry): boolean {
    const index = result instanceof Resumed && !result.isWanted ? this.#waiting.lastIndexOf(result.entry) : -1;
    const { entry } = hold as Hold;
    if (index < 0 || entry === undefined) return false;
    const passed = entry instanceof Passed ? entry : new Passed(entry);
    const resumed = result as Resumed;
    this.#waiting[index] = passed;
    (hold as Hold).entry = undefined;
    resumed.join = () => passed.add(resumed.entry);
    return true;
  }

  leave(exit?: (entry: Entry) => void): void {
    if (exit) this.#exits.push(exit);
    while (this.#waiting.length > 0 && this.#exits.length > 0) this.#exits.shift()!(new Hold(this.#waiting.pop()));
  }
}
