// What a division holds of an object from outside. Each use asks the table.
import { bindHandlers } from "@effc/index";
import { Call, callerOf, callInto, calls, scopeOf, within, withinTwin } from "../call";
import { type Package, table } from "../cells";
import { allowedFor, demandFor, type Subject } from "../check";
import type { Division } from "../division";
import { callTwin, R, type Scope, twinOf } from "../handlers";
import { EXECUTE, READ, type Rights, WRITE } from "../table";
import { apply, construct, type Fn, isObject } from "../values";
import { settleWritten } from "./bytes";
import { inward, outward, thrownInward } from "./cross";
import { Crossing, crossings } from "./crossing";
import { clock } from "./mirror";

const FUNCTION = { words: "a function" };
const RECEIVER = { words: "the receiver of a method" };

interface Visit {
  self: unknown;
  args: unknown[];
  /** What the function was reached through, and so what its result is presumed to be part of. */
  source: View;
  /** Where it runs: in `scope`, or else in `call`, or else just here. */
  scope?: Scope;
  call?: Call;
}

export class View extends Crossing {
  readonly isView = true;
  /** For a package that the config confines: the caller that handed this in, if that was confined too. */
  giver: Scope | undefined = undefined;

  /** The calls that were last found to be allowed to read it, and the table's version then. */
  #readers: readonly Call[] | undefined = undefined;
  #readAt = -1;

  // Written out, as the implicit one would spread its arguments.
  constructor(target: object, division: Division, presumed: Package) {
    super(target, division, presumed);
  }

  /** The division's own containers may hold objects that it was only handed. */
  get #presumedOfParts(): Package {
    const { owner, division } = this;
    return division.code.has(owner) && this.lender ? this.lender : owner;
  }

  guard<T>(rights: Rights, subject: Subject, access: () => T): T {
    if (rights === READ) this.#demandRead(subject);
    else if (rights) demandFor(this, rights, subject);
    try {
      return access();
    } catch (error) {
      return this.#rethrow(error);
    }
  }

  #demandRead(subject: Subject): void {
    const inForce = calls();
    if (inForce === this.#readers && table.version === this.#readAt) return;
    demandFor(this, READ, subject);
    this.#readers = inForce;
    this.#readAt = table.version;
  }

  near(value: unknown): unknown {
    if (!isObject(value)) return value;
    // What is lent counts as handed over by its owner.
    return inward(value, this.division, this.#presumedOfParts, this.lease ? this.owner : this.lender);
  }

  far(value: unknown): unknown {
    // Put in a lent object as a getter, a function would run with no need of `x`.
    if (typeof value === "function" && this.lease && crossings.get(value)?.isView) return value;
    return outward(value, this.division);
  }

  nearPrototype(prototype: object | null): object | null {
    return this.near(prototype) as object | null;
  }

  invoke(self: unknown, args: unknown[], newTarget?: Fn): unknown {
    const visit = this.#prepare(self, args);
    const target = this.target as Fn;
    const made = newTarget && (this.far(newTarget) as Fn);
    const run = (): unknown => (made ? construct(target, visit.args, made) : apply(target, visit.self, visit.args));
    let result: unknown;
    try {
      result = within(visit.scope ?? (visit.call ? scopeOf(visit.call, R.scope) : R.scope), run);
    } catch (error) {
      visit.source.#rethrow(error);
    } finally {
      clock.epoch++;
    }
    return visit.source.near(result);
  }

  invokeTwin(self: unknown, args: unknown[]): unknown {
    const { scope, call, source, ...visit } = this.#prepare(self, args);
    const same = (value: unknown): unknown => value;
    const raise = (error: unknown): never => {
      throw error;
    };
    const run = (): unknown => callTwin(this.target as Fn, visit.self, visit.args, same, raise);
    let there = run;
    if (scope) there = twinOf(within(scope, () => bindHandlers(run)))!;
    else if (call) there = () => withinTwin(call, run);
    const back = (result: unknown): unknown => (clock.epoch++, source.near(result));
    return callTwin(there, undefined, [], back, (error: unknown) => source.#rethrow(error));
  }

  #rethrow(error: unknown): never {
    throw thrownInward(error, this.division, this.owner, this.lender);
  }

  #prepare(self: unknown, args: unknown[]): Visit {
    const { division } = this;
    const receiver = isObject(self) ? crossings.get(self) : undefined;
    const asMethod = this.isMethod && receiver instanceof View;
    if (asMethod) demandFor(receiver, READ, RECEIVER);
    else demandFor(this, EXECUTE, FUNCTION);

    const call = callInto(division);
    settleWritten();
    for (const mirror of call?.lent ?? []) if (allowedFor(mirror.crossing, WRITE)) mirror.settle();

    // A method must not do for its caller what the caller may not do itself, so a view stays one unless the
    // whole of its package may be written.
    const keepLimits = (value: unknown): unknown => {
      const view = isObject(value) ? crossings.get(value) : undefined;
      return view?.isView && (view.lease || !allowedFor(view, WRITE)) ? value : this.far(value);
    };
    const source = asMethod ? receiver : this;
    const isCallback = this.handed && !asMethod;
    const visit: Visit = {
      self: keepLimits(self),
      args: args.map(isCallback ? (arg) => this.far(arg) : keepLimits),
      source,
    };
    // A package is confined with no change to its callers, so their callbacks keep their own permissions.
    if (division.confines && source.handed) visit.scope = source.giver ?? callerOf(division);
    else if (!asMethod || !call) visit.call = new Call(division, call ?? new Call(division, undefined));
    return visit;
  }
}
