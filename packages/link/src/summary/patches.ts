// Changes to the platform's own objects, after which `flow/builtins.ts` may no longer describe them.
import type * as t from "@babel/types";
import { unwrap } from "@effc/compiler";
import { keyOf } from "./keys";
import { ANY_GLOBAL, type Key } from "./model";
import type { Writer } from "./writer";

const GLOBAL_OBJECT = /^(globalThis|window|self|global)$/;
const PROTOTYPE = /^(\w+\.)?(Object|Array|Function)\.prototype$/;
export const DEFINERS = /^(Object|Reflect)\.(assign|set|definePropert(y|ies))$/;
const MOST_STEPS = 8;

/** As `globalName`, but through variables that stand for a global or for a part of one. */
function meaning(out: Writer, written: t.Node, steps = 0): string | undefined {
  const node = unwrap(written);
  const within = (object: t.Node, key: Key): string | undefined => {
    const name = key && meaning(out, object, steps + 1);
    return name && `${name}.${key}`;
  };
  if (steps > MOST_STEPS) return undefined;
  if (node.type === "MemberExpression") return within(node.object, keyOf(node));
  if (node.type !== "Identifier") return undefined;
  const binding = out.bindingOf(node);
  if (!binding) return node.name;
  const picked = out.picked.get(binding);
  return picked ? within(...picked) : binding.value && meaning(out, binding.value, steps + 1);
}

/** Adds to the replaced names. Gives the first line that may change what every object does, if there is one. */
export function readPatches(out: Writer): number | undefined {
  let line: number | undefined;
  for (const [object, key] of out.patches) {
    const name = meaning(out, object);
    if (!name || /^(module|exports)\b/.test(name)) continue;
    if (key) out.replaced.add(key);
    else if (GLOBAL_OBJECT.test(name)) out.replaced.add(ANY_GLOBAL);
    else if (PROTOTYPE.test(name)) line ??= object.loc!.start.line;
  }
  return line;
}
