// Enclosed code may call any export of effc's runtime, with anything. The runtime keeps its own records out of reach,
// and asks here about what it takes in. What it gives out to everyone is hardened, as the built-ins are.
import { harden } from "./builtins/harden";
import { asRoot, callOf, calls } from "./call";
import type { Division } from "./division";
import { forgetSuspension, isMaker, R, type Scope } from "./handlers";
import { outward } from "./membrane/cross";
import { refuseTwins } from "./twinless";
import { apply, builtin, defineProperty, type Fn, freeze, getOwnPropertyDescriptor, getPrototypeOf } from "./values";
import { isObject, nodeProcess, setPrototypeOf } from "./values";

const isProxy = nodeProcess ? builtin<typeof import("node:util")>("util").types.isProxy : () => false;
const listOf = ((...items: unknown[]) => items) as Fn;
const copyOf = <T>(list: ArrayLike<T>): T[] => apply(listOf, undefined, list) as T[];

/** Whether `cell` is a variable and nothing more, and will stay so. */
function isPlainCell(cell: unknown): boolean {
  if (!isObject(cell)) return cell === undefined;
  if (isProxy(cell) || getOwnPropertyDescriptor(cell, "v")?.writable !== true) return false;
  return defineProperty(cell, "v", { configurable: false });
}

const lockOperations = (effect: object): void => Object.values(effect).forEach(isMaker);

const frozenCopy = (object: object): object =>
  freeze(Object.create(getPrototypeOf(object), Object.getOwnPropertyDescriptors(object)) as object);

/** For each effect, what its capabilities inherit inside enclosures. */
const prototypes = new WeakMap<object, object>();

function divisionsOf(start: Scope): Division[] {
  const found: Division[] = [];
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    const call = callOf(scope);
    if (call) found.push(call.division);
  }
  return found;
}

export function installCustoms(): void {
  R.customs = {
    tie(value) {
      const [call] = calls();
      return call && !call.visiting ? (outward(value, call.division) as typeof value) : value;
    },
    request(args) {
      const list = copyOf(args);
      forgetSuspension();
      return list;
    },
    cells(cells) {
      const list = copyOf(cells);
      if (!list.every(isPlainCell)) throw new TypeError("Code in an enclosure can save only plain variables");
      return list;
    },
    effect: lockOperations,
    handler({ capability, effect }) {
      // All capabilities share one prototype, which gains a getter for each new operation, and so cannot be frozen.
      if (!prototypes.has(effect!)) prototypes.set(effect!, frozenCopy(getPrototypeOf(capability!)!));
      setPrototypeOf(capability!, prototypes.get(effect!)!);
    },
    enter(scope) {
      const [here, there] = [divisionsOf(R.scope), divisionsOf(scope)];
      if (here.every((each) => there.includes(each)) || there.every((each) => here.includes(each))) return;
      throw new TypeError("Code in an enclosure cannot step into the handlers of another enclosure");
    },
  };
}

/** The modules of the runtime that a package has imported. `undefined` once each is hardened as it comes. */
let waiting: Set<object> | undefined = new Set();

function hardenModule(exports: object): void {
  if ("twin" in exports) refuseTwins();
  for (const [name, value] of Object.entries(exports)) {
    harden(value, `effc's ${name}`);
    if (isObject(value)) lockOperations(value);
  }
  // The namespace of an ES module cannot be changed as it is.
  if (Object.isExtensible(exports)) harden(exports, "effc");
}

const seen = new WeakSet<object>();

/** A package holds `exports`, which are those of one of effc's modules. */
export function shareRuntime(exports: unknown): void {
  if (!isObject(exports) || seen.has(exports)) return;
  seen.add(exports);
  if (waiting) waiting.add(exports);
  else asRoot(() => hardenModule(exports));
}

export function hardenRuntime(): void {
  for (const Class of [R.Unwinding, R.EffectError])
    harden((Class as Fn | undefined)?.prototype, "an error of effc's", "prototype");
  for (const exports of waiting ?? []) hardenModule(exports);
  waiting = undefined;
}
