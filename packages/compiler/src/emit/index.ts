// Takes the IR. Gives it with no site left: each form is plain JavaScript, in its place in the module's top level.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { eachChild } from "../ast/walk";
import type { Form, FormKind, HomeMark, Module } from "../ir/model";
import { emitDirect, functionOf } from "./direct";
import { emitFrames } from "./frames";
import { emitAsync, emitGenerator, emitYielding } from "./generator";

const EMITTERS: Record<FormKind, (module: Module, form: Form) => void> = {
  direct: emitDirect,
  passing: emitDirect,
  frames: emitFrames,
  generator: emitGenerator,
  async: emitAsync,
  yielding: emitYielding,
};

/** Puts the copies of each scope's functions in the place of its mark. */
function declareCopies({ top, homes }: Module): void {
  const declared = (node: HomeMark): t.Statement[] =>
    node.home ? homes.get(node.home)!.map((form) => b.declaration(functionOf(form))) : [node];
  function visit(node: t.Node): void {
    eachChild(node, visit);
    if ("body" in node && Array.isArray(node.body) && node.body.some((child) => "home" in child))
      node.body = (node.body as HomeMark[]).flatMap(declared);
  }
  visit(top);
}

export function emit(module: Module): Module {
  for (const form of module.forms) EMITTERS[form.kind](module, form);
  if (module.homes.size > 0) declareCopies(module);
  return { ...module, forms: [] };
}
