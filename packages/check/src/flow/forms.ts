// The forms of the runtime, other than the handlers: `effect`, requests, `perform` and `bindHandlers`.
import { BARRIERS } from "@effc/semantics";
import { nameOf } from "../syntax/nodes";
import { Activation, Arguments, BARRIER, BOUND, LATE, type Call, type Demand } from "./activations";
import type { Analysis } from "./analysis";
import { invoke, literalArgument } from "./calls";
import { declaredRequest } from "./declarations";
import { field, get, getOne, ownNames } from "./objects";
import { addEntry, answer, changed, demandFor } from "./rows";
import {
  ANY,
  argumentCell,
  Cell,
  DATA,
  Effect,
  Foreign,
  GIVEN,
  isOpaque,
  JUST_DATA,
  JUST_GIVEN,
  JUST_UNKNOWN,
  MULTI,
  Native,
  NONE,
  Operation,
  Request,
  Symbolic,
  Thing,
  union,
  unionOf,
} from "./values";
import type { Capability, Values } from "./values";

/** In a factory such as `state("Count")`, the name comes from the call of the factory. */
function nameOfEffect(call: Call): string {
  const { caller } = call;
  const factory = caller.kind === "function" ? { ...call, site: caller.site } : undefined;
  const given = factory && (literalArgument(factory, 0) ?? nameOf(factory.site));
  return literalArgument(call, 0) ?? given ?? nameOf(call.site) ?? "effect";
}

export function makeEffect(a: Analysis, call: Call): Values {
  const effect = call.caller.once(call.site, "effect", () => {
    const made = new Effect(call.caller, nameOfEffect(call), call.site);
    a.effects.push(made);
    return made;
  });
  const known = effect.operations.size;
  const wasOpen = effect.open;
  a.write(effect.defaults, call.args.at(2));
  for (const modes of call.args.at(1)) {
    const names = modes instanceof Thing && !isOpaque(modes) ? ownNames(a, modes) : [ANY];
    for (const name of names) {
      if (name === ANY) effect.open = true;
      else effect.operation(name).multi ||= a.read(field(modes as Thing, name)).includes(MULTI);
    }
  }
  if (known !== effect.operations.size || wasOpen !== effect.open) a.notify(effect.defaults);
  return [effect];
}

export function makeRequest(a: Analysis, operation: Operation, capability: Capability | undefined, call: Call): Values {
  const request = call.caller.once(call.site, `request ${operation.id} ${capability?.id}`, () => {
    const made = new Request(call.caller, operation, capability, call.site);
    a.requests.push(made);
    return made;
  });
  const count = call.args.list.length + (call.args.rest.length > 0 ? 3 : 0);
  for (let index = 0; index < count; index++) {
    a.write((request.payload[index] ??= argumentCell()), call.args.at(index));
  }
  for (const value of call.args.all) if (value instanceof Request) value.used = true;
  return [request];
}

export const payloadOf = (a: Analysis, { payload }: Demand): Arguments =>
  new Arguments(payload.map((cell) => a.read(cell)));

const DATA_CELL = Object.assign(new Cell(undefined), { values: JUST_DATA });

/** The defaults of an operation. One that is known only by a declaration has `hasDefault` and no code. */
function defaultsOf(a: Analysis, call: Call, operation: Operation): Values {
  const defaults = operation.effect ? get(a, call, a.read(operation.effect.defaults), operation.name) : NONE;
  if (defaults.length > 0) operation.hasDefault = true;
  return defaults;
}

function performOne(a: Analysis, request: Request, call: Call): Values {
  const { operation, capability } = request;
  const { caller, site, flags = 0 } = call;
  request.used = true;
  const args = new Arguments(request.payload.map((cell) => a.read(cell)));
  const onlyData = args.all.every((value) => value === DATA);
  const payloadKey = onlyData ? "" : `${request.id}`;
  const link = caller.once(site, `perform ${request.id} ${payloadKey}`, () => {
    // Requests that carry only data share an entry, so its payload is none of theirs.
    const payload = onlyData ? [DATA_CELL, DATA_CELL, DATA_CELL] : request.payload;
    return addEntry(a, caller, changed(demandFor(operation), { capability, flags, payload, payloadKey }), site);
  });
  const self = operation.effect?.defaults.values ?? NONE;
  invoke(a, defaultsOf(a, call, operation), { caller, site, self, args, unless: link.to, callback: true });
  return a.read(link.to.answer);
}

/** A row variable: the caller performs whatever `parameter` does. */
export function performSymbolic(a: Analysis, parameter: Symbolic, { caller, site }: Call): void {
  const operation = (parameter.operation ??= new Operation(parameter.path));
  operation.parameter = parameter;
  caller.once(site, `perform ${operation.id}`, () => addEntry(a, caller, demandFor(operation), site));
}

export function perform(a: Analysis, call: Call): Values {
  return unionOf(call.args.at(0), (value) => {
    if (value instanceof Request) return performOne(a, value, call);
    if (value instanceof Symbolic) {
      // The result of `cap.op()` has been counted as a call of `cap.op`.
      if (!value.path.endsWith("()")) performSymbolic(a, value, call);
      return JUST_GIVEN;
    }
    if (value === GIVEN) return JUST_GIVEN;
    const declared = value instanceof Foreign ? declaredRequest(a, value, call) : undefined;
    if (declared) return union(performOne(a, declared, call), JUST_UNKNOWN);
    a.gap(call.caller, call.site, "request");
    return JUST_UNKNOWN;
  });
}

/** What reaches a root with no handler is answered by its default. */
export function answerByDefault(a: Analysis, root: Activation): void {
  // What the default performs has been counted at the `perform`, so this call's row goes nowhere.
  const caller = root.once(root.site, "defaults", () => new Activation("probe", root.site));
  for (const entry of root.row) {
    const { effect, name, hasDefault } = entry.operation;
    if (!effect || !hasDefault || entry.capability) continue;
    const at = { caller, site: root.site };
    const self = a.read(effect.defaults);
    const defaults = unionOf(self, (object) => getOne(a, at, object, name));
    answer(a, entry, invoke(a, defaults, { ...at, self, args: payloadOf(a, entry), variant: `${entry.id}` }));
  }
}

/** What the function performs goes to the handlers around `bindHandlers`, wherever it is called from. */
export function bindHandlers(a: Analysis, binding: Call): Values {
  const { caller, site } = binding;
  const bound: Native = caller.once(
    site,
    "bound",
    () =>
      new Native(caller, (call) => {
        const later = call.caller.kind === "later";
        const flags = BOUND | (later ? BARRIER | LATE : (call.flags ?? 0));
        const barrier = later ? BARRIERS.eventLoop : call.barrier;
        const variant = `${call.caller.id} ${call.site.pos}`;
        const { self, args, repeats } = call;
        return invoke(a, a.read(target), {
          caller,
          site,
          self,
          args,
          flags,
          barrier,
          repeats,
          variant,
          callback: true,
        });
      }),
  );
  // Not `held`: a capability inside still has its handler in force, so it has not escaped.
  const target: Cell = field(bound, "\0target");
  a.write(target, binding.args.at(0));
  return [bound];
}
