// Takes a program. Hands the runtime the calls by which a test puts a frame of Vitest or Jest around the user's code.
// Those frames are not compiled, so without this each would be a barrier.
//
//   vi.spyOn(orders, "load")   =>   spying(vi, "spyOn")(orders, "load")
//   expect(f).toThrow(E)       =>   throwing(f, [E], (thrower, expected) => expect(thrower).toThrow(...expected))
import type * as t from "@babel/types";
import type { Analysis } from "../analyse/model";
import * as b from "../ast/build";
import type { Names } from "../ast/names";
import { become, contains, memberName, unwrap } from "../ast/walk";
import type { Helpers } from "../helpers";

const RUNNERS = /^(vitest|@jest\/globals)$/;
const MAKES_SPY = /^(fn|spyOn)$/;
const SETS_IMPLEMENTATION = /^(mockImplementation(Once)?|withImplementation)$/;
const THROWS = /^toThrow(Error(Matching(Inline)?Snapshot)?)?$/;

/** Says whether it changed anything. */
export function lowerTestCalls(analysis: Analysis, names: Names, helpers: Helpers): boolean {
  /** The name of the runner's global or export that `node` is, if it may be one. */
  function runnersName(node: t.Node): string | undefined {
    const binding = analysis.bindings.get(unwrap(node));
    if (binding?.from) return RUNNERS.test(binding.from.source) ? binding.from.name : undefined;
    return binding?.kind === "global" ? binding.name : undefined;
  }

  function lowerSpy(call: t.CallExpression, object: t.Expression, name: string): boolean {
    const isSpy = MAKES_SPY.test(name) ? /^(vi|jest)$/.test(runnersName(object) ?? "") : SETS_IMPLEMENTATION.test(name);
    if (!isSpy) return false;
    call.callee = b.at(call.callee, helpers.call("spying", object, b.str(name)));
    call.typeParameters = call.typeArguments = undefined;
    return true;
  }

  function lowerAssertion(call: t.CallExpression, object: t.Expression): boolean {
    const subject = object.type === "MemberExpression" && memberName(object) === "not" ? object.object : object;
    if (subject.type !== "CallExpression" || runnersName(subject.callee) !== "expect") return false;
    const [fn, ...rest] = subject.arguments as b.Argument[];
    const pauses = ({ type }: t.Node): boolean => type === "AwaitExpression" || type === "YieldExpression";
    if (!fn || fn.type === "SpreadElement" || rest.some((message) => contains(message, pauses))) return false;
    const [thrower, expected] = [names.shared("thrower$"), names.shared("expected$")];
    subject.arguments[0] = b.id(thrower);
    const assertion = b.arrow([b.id(thrower), b.id(expected)], { ...call, arguments: [b.spread(b.id(expected))] });
    become(call, b.at(call, helpers.call("throwing", fn, b.array(call.arguments as b.Argument[]), assertion)));
    return true;
  }

  let changed = false;
  for (const { node } of analysis.calls.values()) {
    if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") continue;
    const { object } = node.callee;
    const name = memberName(node.callee);
    if (name === undefined || object.type === "Super") continue;
    if (THROWS.test(name) ? lowerAssertion(node, object) : lowerSpy(node, object, name)) changed = true;
  }
  return changed;
}
