// The state of one analysis, and its fixed point. Cells only gain values and rows only gain entries; an activation is
// evaluated again whenever a cell that it read has grown.
import type TS from "typescript";
import type { Sources } from "../sources";
import type { FunctionCode } from "../syntax/ir";
import type { Activation, Call, Frame, Link } from "./activations";
import type { Module } from "./modules";
import { ReactState } from "./react/state";
import { DATA, isActive, isFlag, JUST_DATA, Request, union, UNKNOWN } from "./values";
import type { Cell, Closure, Continuation, Effect, Foreign, Thing, Value, Values } from "./values";

/** A cell with more values than this takes no more, and is unknown from then on. */
const MOST_OBJECTS = 24;
const MOST_VALUES = 400;
/** Callees are evaluated as they are met, down to this depth of the native stack. */
const MOST_NESTED = 60;
/** Whatever the program, the analysis ends. */
const MOST_EVALUATIONS = 500;

/** An assignment, or a built-in method that keeps its argument. */
export interface Store {
  readonly cell: Cell;
  readonly writer: Activation;
  readonly site: TS.Node;
  readonly container: Thing | undefined;
  values: Values;
}

/** A place where the analysis cannot know what happens, and the values that it lost sight of there. */
export interface Gap {
  readonly activation: Activation;
  readonly reason: "call" | "request" | "handler" | "given away" | "limit";
  values: Values;
}

export class Analysis {
  readonly sources: Sources;
  readonly modules = new Map<TS.SourceFile, Module>();
  readonly foreign = new Map<string, Foreign>();
  readonly activations: Activation[] = [];
  readonly closures = new Map<FunctionCode, Closure[]>();
  /** By the last part of their names, for a method whose receiver is known only by its type. */
  readonly functionsByName = new Map<string, FunctionCode[]>();
  readonly effects: Effect[] = [];
  readonly declaredEffects = new Map<string, Effect>();
  /** Modules, callbacks of the event loop, and components: nothing lies outside them. */
  readonly roots = new Set<Activation>();
  readonly frames: Frame[] = [];
  readonly requests: Request[] = [];
  /** For a control clause that nothing reaches: a continuation to check it with. */
  readonly spareResumes = new Map<FunctionCode, () => Continuation>();
  readonly suspended: Continuation[] = [];
  /** Every call of a continuation, and every call that is known only by its declaration. */
  readonly resumptions = new Map<Activation, Map<TS.Node, Call>>();
  readonly declaredCalls: { call: Call; declaration: TS.Node }[] = [];
  /** The promises of async functions and of `handleAsync`. */
  readonly promises = new Map<Thing, Call>();
  readonly stores: Store[] = [];
  readonly gaps = new Map<TS.Node, Gap>();
  readonly counts = new Map<FunctionCode, number>();
  readonly newLinks: Link[] = [];
  /** For each package, and each object that one has made: who calls which of its functions. */
  readonly packageCallers = new Map<Foreign, Map<Foreign, Set<Activation>>>();
  readonly react = new ReactState();
  /** The program imports `effc/context`, so a callback that runs later has the handlers of whoever put it off. */
  keepsContext = false;
  functionCount = 0;
  /** How many activations have been made beyond each function's first few: for data, and for what bears on effects. */
  readonly spent = { plain: 0, relevant: 0 };
  current: Activation | undefined;
  #queue: Activation[] = [];
  #nested = 0;

  constructor(sources: Sources) {
    this.sources = sources;
  }

  read(cell: Cell): Values {
    const { current } = this;
    const { readers } = cell;
    if (readers === current || !current) return cell.values;
    // Most cells are local variables, with one reader.
    if (readers instanceof Set) readers.add(current);
    else cell.readers = readers ? new Set([readers, current]) : current;
    return cell.values;
  }

  write(cell: Cell, values: Values): boolean {
    const old = cell.values;
    const isExact = cell.exact || !values.some(isFlag);
    let all = union(
      old,
      isExact
        ? values
        : union(
            values.filter((value) => !isFlag(value)),
            JUST_DATA,
          ),
    );
    if (all === old) return false;
    if (all.length > MOST_OBJECTS) {
      const room = (value: Value, index: number): boolean =>
        index < Math.max(old.length, isActive(value) ? MOST_VALUES : MOST_OBJECTS) || value === DATA;
      const kept = all.filter(room);
      if (kept.length < all.length) {
        for (const value of all) if (value instanceof Request) value.used = true;
        all = union(kept, [UNKNOWN]);
      }
      if (all.length === old.length) return false;
    }
    cell.values = all;
    this.notify(cell);
    return true;
  }

  /** A write that may let a capability outlive its handler. */
  store(cell: Cell, values: Values, writer: Activation, site: TS.Node, container?: Thing): void {
    this.write(cell, values);
    if (cell.owner === writer || !values.some((value) => value.owner)) return;
    const record = writer.once(site, `store ${container?.id}`, () => {
      const made: Store = { cell, writer, site, container, values };
      this.stores.push(made);
      return made;
    });
    record.values = union(record.values, values);
  }

  notify({ readers }: Cell): void {
    if (readers instanceof Set) for (const reader of readers) this.schedule(reader);
    else if (readers) this.schedule(readers);
  }

  schedule(activation: Activation): void {
    if (activation.queued) return;
    activation.queued = true;
    this.#queue.push(activation);
  }

  start(activation: Activation): void {
    this.activations.push(activation);
    if (this.#nested < MOST_NESTED) this.#evaluate(activation);
    else this.schedule(activation);
  }

  drain(): void {
    while (this.#queue.length > 0) {
      // Younger activations first: they are the callees, whose results their callers are waiting for.
      const batch = this.#queue.sort((one, other) => other.id - one.id);
      this.#queue = [];
      for (const activation of batch) {
        activation.queued = false;
        this.#evaluate(activation);
      }
    }
  }

  gap(activation: Activation, site: TS.Node, reason: Gap["reason"], values: Values = []): void {
    for (const value of values) if (value instanceof Request) value.used = true;
    const known = this.gaps.get(site);
    if (known?.reason === "given away" && reason === "given away") known.values = union(known.values, values);
    else if (!known || known.reason === "given away") this.gaps.set(site, { activation, reason, values });
  }

  #evaluate(activation: Activation): void {
    if (++activation.evaluations > MOST_EVALUATIONS) return this.gap(activation, activation.site, "limit");
    const { current } = this;
    this.current = activation;
    this.#nested++;
    activation.run();
    this.#nested--;
    this.current = current;
  }
}
