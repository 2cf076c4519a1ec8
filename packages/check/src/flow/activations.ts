// Activations, the calls between them, and their rows. A row is built bottom-up: a `perform` adds an entry to its
// activation, each call copies its callee's entries, and a handler copies those that it does not handle. Every copy
// keeps a link to its original, which gives the chain of calls and carries a clause's answer back to the `perform`.
import type TS from "typescript";
import type { Form as RuntimeForm } from "@effc/semantics";
import type { FunctionCode } from "../syntax/ir";
import { argumentCell, Cell, newId, NONE, union } from "./values";
import type { Capability, Closure, Continuation, Effect, Foreign, Operation, Values } from "./values";

export class Arguments {
  readonly list: readonly Values[];
  /** From a spread of unknown length: may be any argument from `restFrom` on. */
  readonly rest: Values;
  readonly restFrom: number;

  constructor(list: readonly Values[], rest: Values = NONE, restFrom = list.length) {
    this.list = list;
    this.rest = rest;
    this.restFrom = restFrom;
  }

  at(index: number): Values {
    const own = this.list[index] ?? NONE;
    return index >= this.restFrom ? union(own, this.rest) : own;
  }

  from(index: number): Arguments {
    return new Arguments(this.list.slice(index), this.rest, Math.max(0, this.restFrom - index));
  }

  after(...first: Values[]): Arguments {
    return new Arguments([...first, ...this.list], this.rest, this.restFrom + first.length);
  }

  get all(): Values {
    return this.list.reduce(union, this.rest);
  }
}

export const argumentsOf = (...list: Values[]): Arguments => new Arguments(list);
export const NO_ARGUMENTS = argumentsOf();

/** What an entry has passed on its way up. */
export const BARRIER = 1;
/** An async function. */
export const ASYNC = 2;
/** An `await`, so that a plain `handle` around it has returned. */
export const LATE = 4;
/** `bindHandlers`, or a callback that runs later under `effc/context`. */
export const BOUND = 8;
/** Untyped code, which we only guess to call its callbacks. */
export const GUESSED = 16;

export interface Call {
  readonly caller: Activation;
  readonly site: TS.Node;
  readonly self: Values;
  readonly args: Arguments;
  /** Tells apart several calls of one function from one site. */
  readonly variant?: string;
  readonly flags?: number;
  /** What is in the way, when `flags` has BARRIER. */
  readonly barrier?: string;
  /** The callee may run many times. */
  readonly repeats?: boolean;
  /** The callee is named, not passed in. */
  readonly direct?: boolean;
  /** Set for a function that the platform calls, so that `args` are not those written at `site`. */
  readonly callback?: boolean;
  /** The function of a package that was given the callee, if the package may keep it. */
  readonly taker?: Foreign;
  /** For a clause, the entry that it handles. */
  readonly cause?: Entry;
  /** For a default, its request: what it performs counts only if no handler takes that. */
  readonly unless?: Route;
}

export interface Edge {
  readonly call: Call;
  readonly callee: Activation;
  readonly links: Link[];
}

/** What decides which handler a request goes to. */
export interface Route {
  readonly operation: Operation;
  readonly capability: Capability | undefined;
  /** How many handlers of its effect it must still skip, because of masks. */
  readonly skips: number;
}

/** A request as it appears in a row. Requests that agree in all of this share an entry. */
export interface Demand extends Route {
  readonly flags: number;
  readonly unless: Route | undefined;
  /** For a row variable: the operations that handlers have taken out of it. */
  readonly minus: readonly string[];
  readonly payload: readonly Cell[];
  /** Names the payload; empty if that is only data. */
  readonly payloadKey: string;
}

export interface Entry extends Demand {
  readonly id: number;
  readonly owner: Activation;
  readonly links: Link[];
  readonly answer: Cell;
}

export interface Link {
  readonly to: Entry;
  /** Absent at the `perform` itself. */
  readonly from: Entry | undefined;
  readonly site: TS.Node;
  readonly edge: Edge | undefined;
  /** A handler let it pass, and later turned out to have a clause for it: always, or in some of its uses. */
  doubt?: "handled" | "sometimes handled";
}

/**
 * One analysed call of a function, or of many with the same arguments. Those with no code are a handler (`frame`),
 * the body in it (`body`), the rest of a continuation (`rest`), a call by the event loop or by React (`later`), a call
 * at a time that we cannot know (`kept`), and one from outside the program (`probe`).
 */
export class Activation {
  readonly id = newId();
  readonly kind: "function" | "module" | "frame" | "body" | "rest" | "later" | "kept" | "probe";
  readonly code: FunctionCode | undefined;
  closure: Closure | undefined = undefined;
  /** Who first called it, and where. */
  readonly creator: Activation | undefined;
  readonly site: TS.Node;
  /** The activation that it works for: the caller of a named function, the maker of a callback. */
  principal: Activation | undefined;
  /** The innermost handler around its first call, or the mark of its component's surroundings. */
  context: Activation | undefined;
  readonly depth: number;

  readonly variables: (Cell | undefined)[] = [];
  readonly inputs: Cell[] = [];
  extraInputs: Cell | undefined = undefined;
  /** A bit for each parameter that some call leaves out. */
  omitted = 0;
  readonly result: Cell = new Cell(this);
  readonly memo = new Map<string, unknown>();

  readonly row: Entry[] = [];
  entries: Map<string, Entry> | undefined = undefined;
  readonly callers: Edge[] = [];
  readonly calls: Edge[] = [];

  run: () => void = () => {};
  /** Must look again whenever the row grows. */
  watcher: Activation | undefined = undefined;
  queued = false;
  evaluations = 0;
  /** It was given something that bears on effects. */
  relevant = false;
  /** It was made whatever the budget. */
  onCredit = false;
  /** Called from within another activation of its closure. */
  recursive = false;
  /** Stands for several levels of a recursion. */
  merged = false;
  /** A `later` that is the callback of `withoutHandlers`, and so runs at once. */
  immediate = false;
  /** What React calls from here. */
  react: "component" | "callback" | undefined = undefined;

  constructor(kind: Activation["kind"], site: TS.Node, creator?: Activation, code?: FunctionCode) {
    this.kind = kind;
    this.site = site;
    this.creator = creator;
    this.code = code;
    this.principal = creator;
    this.context = creator?.context;
    this.depth = creator ? creator.depth + 1 : 0;
  }

  variable(slot: number): Cell {
    return (this.variables[slot] ??= new Cell(this));
  }

  input(index: number): Cell {
    return (this.inputs[index] ??= argumentCell(this));
  }

  /** The one thing that this activation makes at `site`, however often it is evaluated. */
  once<T>(site: TS.Node, tag: string | number, make: () => T): T {
    const key = `${site.pos} ${site.end} ${tag}`;
    let made = this.memo.get(key) as T | undefined;
    if (made === undefined) this.memo.set(key, (made = make()));
    return made;
  }
}

export type Form = Extract<RuntimeForm, `handle${string}` | "mask"> | "declared";
export type ClauseKind = "plain" | "abort" | "control";

/** One use of a handler or a mask. Its own row is what comes out; that of `body` is what goes in. */
export class Frame extends Activation {
  readonly form: Form;
  readonly body: Activation;
  readonly effects = new Set<Effect>();
  readonly capabilities = new Map<string, Capability>();
  readonly handled = new Map<Entry, Set<ClauseKind>>();
  readonly passed = new Map<Entry, Link>();
  readonly continuations = new Map<Entry, Continuation>();
  readonly passage: Edge;
  /** It lasts until its body's promise settles, and can suspend an async function: `handleAsync`, and some of std's. */
  readonly spans: boolean;
  /** What the body returns, before anything waits for that. */
  readonly returned = new Cell(this);
  /** For `catchTags`: the objects whose keys are the tags that it catches. */
  byTag: Cell | undefined = undefined;

  constructor(form: Form, site: TS.Node, creator: Activation, spans: boolean) {
    super("frame", site, creator);
    this.form = form;
    this.spans = spans;
    this.body = new Activation("body", site, this);
    this.body.context = this;
    this.body.watcher = this;
    this.passage = { call: { caller: this, site, self: NONE, args: NO_ARGUMENTS }, callee: this.body, links: [] };
    this.calls.push(this.passage);
  }
}

/** The activations that call `activation`, or put it off for later. */
export function callersOf(activation: Activation): Activation[] {
  if (activation.kind === "body" || activation.kind === "later") return [activation.creator!];
  if (activation.kind === "probe") return activation.creator ? [activation.creator] : [];
  return activation.callers.map((edge) => edge.call.caller);
}

export const calleesOf = (activation: Activation): Activation[] => activation.calls.map((edge) => edge.callee);

/** Everything that `next` leads to from `start`, in one step or more. */
export function reachable<T>(start: T, next: (item: T) => Iterable<T>): Set<T> {
  const seen = new Set(next(start));
  for (const item of seen) for (const other of next(item)) seen.add(other);
  return seen;
}
