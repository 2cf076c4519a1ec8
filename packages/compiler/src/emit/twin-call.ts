// The call that a site of a twin stands for.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { counted } from "../helpers";
import { handlerOf } from "../ir/evidence";
import type { Form, Module, Site } from "../ir/model";
import { operandsOf } from "../ir/sites";

/** Whether the call counts towards the depth of the native stack, and so must be counted back. */
export const isCounted = ({ site }: Site): boolean =>
  site.kind === "handle" ||
  (site.kind === "call" && site.via !== "helper" && (site.via !== "name" || site.callee!.recursive));

export function twinCall(node: Site, module: Module, form: Form): t.Expression {
  const { helpers } = module;
  const { site } = node;
  const [first, ...rest] = operandsOf(node);
  const made = (callee: t.Expression, ...args: t.Expression[]): t.Expression =>
    b.at(node, b.callWith(b.at(node, callee), args));
  if (site.kind === "perform")
    return made(helpers.get("send"), first, rest[0], b.str(site.name), ...counted(rest.slice(1)));
  if (site.kind === "resume")
    return form.region
      ? made(helpers.get("pass"), handlerOf(module), first, ...rest)
      : made(helpers.get("resume"), first, ...rest);
  if (site.kind === "call" && site.via === "name")
    return made(isCounted(node) ? helpers.call("deeper", first) : first, ...rest);
  if (site.kind === "call" && site.via === "helper") return made(first, ...rest);
  const callee = helpers.call(helpers.namesBuiltins ? "callNamed" : "call", first);
  return site.kind === "call" && site.via === "method"
    ? made(helpers.get("invoke"), callee, ...rest)
    : made(callee, ...rest);
}
