// Calls into code that we do not read. A declared row is believed; otherwise the types, and where the code comes
// from, say what may become of the callbacks.
import { ARRAY_CALLBACKS } from "@effc/semantics";
import type { Call } from "./activations";
import type { Analysis } from "./analysis";
import { ARRAY_METHODS } from "./builtins/arrays";
import { BUILTINS, givesData } from "./builtins/globals";
import { FUNCTION_METHODS, isBuiltinMethod, PROMISE_METHODS, STRING_METHODS } from "./builtins/methods";
import { callMethod, defer, invoke } from "./calls";
import { callDeclared } from "./declarations";
import { performSymbolic } from "./forms";
import { getOne, putAway } from "./objects";
import { anything, callPackage, uncompiled } from "./packages";
import { isRelevant } from "./relevance";
import {
  ANY,
  DATA,
  Foreign,
  GIVEN,
  isFunction,
  JUST_DATA,
  JUST_GIVEN,
  JUST_UNKNOWN,
  NONE,
  Request,
  Symbolic,
  UNKNOWN,
} from "./values";
import type { Value, Values } from "./values";

/** Parts of the platform, other than the language's own objects, that call back before they return. */
const CALLS_AT_ONCE = /^node:(?:assert|vm|async_hooks)\b|\.forEach$/;
/** Parts of it that never call back from the event loop. */
const KEEPS_OR_CALLS = /^(?:node:util|Reflect|Object|\w*Array|String|Function|Iterator|Map|Set|\w*DisposableStack)\b/;
export const FORGETS = /^(?:off|removeListener|removeEventListener|unsubscribe)$/;
const PROTOTYPE_CALL = /^(?:\w*Array|String|Object|Map|Set|Promise)\.prototype\.(\w+)\.call$/;

/** Types are the dearest thing that we ask for, so we ask only about functions that can lead to a finding. */
export const isWorthTypes = (a: Analysis, values: Values): boolean =>
  values.some((value) => a.sources.hasDeclarations || isRelevant(value));

function resultOf(callee: Value): Values {
  if (callee instanceof Foreign || callee instanceof Symbolic) return [callee.child("()")];
  return [callee];
}

export function giveAway(a: Analysis, call: Call): void {
  const given = call.args.all.filter((value) => value.owner);
  if (given.length > 0) a.gap(call.caller, call.site, "given away", given);
}

export function callOpaque(a: Analysis, callee: Value, call: Call): Values {
  if (callee instanceof Foreign) {
    const builtin = BUILTINS.get(callee.path);
    if (builtin) return builtin(a, call);
  }
  const declared = callee instanceof Foreign && givesData(callee.path) ? undefined : callDeclared(a, callee, call);
  if (declared) return declared;
  if (callee instanceof Foreign && callee.origin === "platform") return callPlatform(a, callee, call);
  if (callee instanceof Foreign && callee.origin === "package") return callPackage(a, callee, call);
  if (callee instanceof Symbolic) performSymbolic(a, callee, call);
  if (callee === GIVEN || callee instanceof Symbolic) {
    for (const value of call.args.all) if (value instanceof Request) value.used = true;
    if (a.sources.strict && !call.callback && a.sources.types.callsAny(call.site))
      a.gap(call.caller, call.site, "call");
  } else a.gap(call.caller, call.site, "call", call.args.all);
  return resultOf(callee);
}

/** A global that neither Node nor the types know may be anything. */
function isKnownPlatform(a: Analysis, { path }: Foreign, { site }: Call): boolean {
  return (
    path.startsWith("node:") || path.split(/[.(]/)[0] in globalThis || a.sources.types.signatureAt(site) !== undefined
  );
}

function callPlatform(a: Analysis, callee: Foreign, call: Call): Values {
  const borrowed = PROTOTYPE_CALL.exec(callee.path)?.[1];
  if (borrowed)
    return callMethod(a, borrowed, { ...call, self: call.args.at(0), args: call.args.from(1), callback: true });
  const callbacks = call.args.all.filter(isFunction);
  if (givesData(callee.path)) return JUST_DATA;
  const given = resultOf(callee);
  if (callee.path === "eval" || callee.path.startsWith("Function")) {
    a.gap(call.caller, call.site, "call", call.args.all);
    return JUST_UNKNOWN;
  }
  if (!isKnownPlatform(a, callee, call)) a.gap(call.caller, call.site, "call", call.args.all);
  if (callbacks.length > 0 && !FORGETS.test(callee.name)) {
    if (KEEPS_OR_CALLS.test(callee.path) || !isKnownPlatform(a, callee, call)) giveAway(a, call);
    else if (CALLS_AT_ONCE.test(callee.path)) invoke(a, callbacks, uncompiled(call, given));
    else defer(a, call, callbacks, anything(given), callee.name === "on");
  }
  return given;
}

/** The closures of the method that the types say this call reaches. */
function methodByType(a: Analysis, name: string, { site, args }: Call): Values {
  const namesakes = a.functionsByName.get(name)?.flatMap((code) => a.closures.get(code)?.[0] ?? []) ?? [];
  if (namesakes.length === 0 || !isWorthTypes(a, [...namesakes, ...args.all])) return NONE;
  const declaration = a.sources.types.signatureAt(site)?.declaration;
  const code = declaration && a.modules.get(declaration.getSourceFile())?.code.functions.get(declaration);
  return (code && a.closures.get(code)?.slice(0, 1)) ?? NONE;
}

export function callOpaqueMethod(a: Analysis, receiver: Value, name: string, call: Call): Values {
  const [method] = getOne(a, call, receiver, name).filter((value) => !value.owner);
  if (method instanceof Foreign && (BUILTINS.has(method.path) || PROTOTYPE_CALL.test(method.path))) {
    return callOpaque(a, method, call);
  }
  // An import or a global is a namespace, or a function; anything else may be an array or a promise.
  const isResult = !(receiver instanceof Foreign) || receiver.depth > 1 || receiver.name === "()";
  if (FUNCTION_METHODS.has(name) && receiver !== DATA && (isResult || BUILTINS.has((receiver as Foreign).path))) {
    if (!(receiver instanceof Foreign) || !receiver.path.startsWith("Reflect")) {
      return FUNCTION_METHODS.get(name)!(a, receiver, call);
    }
  }
  const source = receiver === DATA || receiver instanceof Foreign ? NONE : methodByType(a, name, call);
  if (source.length > 0) {
    if (receiver === UNKNOWN) a.gap(call.caller, call.site, "call", call.args.all);
    return invoke(a, source, { ...call, self: receiver === UNKNOWN ? JUST_UNKNOWN : JUST_GIVEN, variant: "by type" });
  }
  // A property of a global, such as `process.argv`, may be an array too.
  const isList = receiver instanceof Foreign && receiver.origin === "platform" && receiver.depth === 1;
  const builtin =
    (isResult || (isList && Object.hasOwn(ARRAY_CALLBACKS, name))) &&
    (ARRAY_METHODS.get(name) ?? STRING_METHODS.get(name) ?? PROMISE_METHODS.get(name));
  if (builtin) {
    const typed =
      receiver instanceof Symbolic || (receiver !== DATA && isWorthTypes(a, call.args.all.filter(isFunction)));
    const signature = typed ? a.sources.types.signatureAt(call.site) : undefined;
    if (!signature || signature.standard || PROMISE_METHODS.has(name)) return builtin(a, receiver, call);
  }
  if (receiver === GIVEN && (name === "set" || name === "add") && call.args.all.some((value) => value.owner)) {
    if (a.sources.types.signatureAt(call.site)?.standard) putAway(a, call, receiver, call.args.all);
  }
  if (receiver === DATA) {
    if (!isBuiltinMethod(name) && name !== ANY && !a.sources.types.signatureAt(call.site)?.standard) {
      a.gap(call.caller, call.site, "call", call.args.all);
    }
    return JUST_DATA;
  }
  if (receiver instanceof Symbolic || receiver === UNKNOWN) {
    const signature = receiver === UNKNOWN && !a.sources.strict ? undefined : a.sources.types.signatureAt(call.site);
    if (signature ? signature.standard : receiver !== UNKNOWN && isBuiltinMethod(name)) {
      giveAway(a, call);
      return receiver === UNKNOWN ? JUST_UNKNOWN : [(receiver as Symbolic).child("[]")];
    }
  }
  return callOpaque(a, method, call);
}
