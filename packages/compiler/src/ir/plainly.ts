import type * as t from "@babel/types";
import type { Call } from "../analyse/model";
import { isQuietHandle } from "../analyse/quiet";
import * as b from "../ast/build";
import type { Module } from "./model";

/** What stands in direct code for `call`, a `handle` that needs none of the runtime's means to unwind or capture. */
export function plainly(module: Module, call: Call, args: t.Expression[], copy?: t.Expression): t.CallExpression {
  const more = isQuietHandle(call, module.analysis) ? [copy ?? b.undef(), b.bool(true)] : copy ? [copy] : [];
  return b.at(call.node, b.callWith(b.at(call.node, module.helpers.get("plainly")), [...args, ...more]));
}
