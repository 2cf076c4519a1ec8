// With no compiler, `Counter.nxt()` fails before `perform` is called, and the engine cannot say which operations exist.
// So a name that is nearly an operation's gives a function which says that. Any other name gives `undefined`, since
// libraries ask every object for `toJSON` and the like.
import { BASE, namesOf } from "./effect";
import { noSuchOperation } from "./errors";
import { Engine } from "./trace";

/** Whether the two have the same letters, in any order and case, but for one that is added, dropped or changed. */
function isNear(name: string, operation: string): boolean {
  let left = operation.toLowerCase();
  for (const letter of name.toLowerCase()) left = left.replace(letter, "");
  return left.length < 2 && name.length - operation.length + left.length < 2;
}

function get(target: object, name: string | symbol, owner: object): unknown {
  if (name in target || typeof name !== "string" || name === "then") return Reflect.get(target, name, owner);
  const names = namesOf(owner);
  if (!names?.slice(1).some((operation) => isNear(name, operation))) return undefined;
  return function misspelt(): never {
    const error = noSuchOperation(names, name);
    Engine.captureStackTrace?.(error, misspelt);
    throw error;
  };
}

export function catchMisspellings(): void {
  // Every effect inherits from these two, so nobody may add to them.
  Reflect.setPrototypeOf(BASE, new Proxy(Object.freeze({}), { get }));
  Object.freeze(BASE);
}
