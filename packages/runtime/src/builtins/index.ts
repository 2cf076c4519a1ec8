// Twins of the built-in higher-order functions. They hang on the built-ins as any twin does, so nothing is patched.
//
// Each follows the steps of the ECMAScript specification, in a loop that calls the callback's twin directly. Only when
// that suspends does it save a frame, which enters the loop again.
import { building, FILTER, FLAT_MAP, MAP } from "./build";
import { forEachIn } from "./collections";
import { applying, binding, calling, reflecting } from "./functions";
import { from, grouping } from "./iterables";
import { type Fn, twin } from "./protocol";
import { names, onStranger } from "./realms";
import { reducing } from "./reduce";
import { replacing, replacingMatches } from "./replace";
import { searches } from "./search";
import { sorting } from "./sort";
import { getPrototypeOf, isNative, type MakeTwin, own, type Realm } from "./steps";

export { adopt } from "./realms";

function installIn(find: Realm["find"]): void {
  const realm = { Array: find(Array), Object: find(Object), find } as Realm;
  if (!realm.Array || !realm.Object) return;
  const prototypeOf = (ours: unknown): unknown => own(find(ours), "prototype");
  const functions = prototypeOf(Function);

  /** A function that has taken a built-in's place gets no twin, so it is never bypassed. */
  function install(owner: unknown, table: Record<string, MakeTwin>, typed = false): void {
    for (const key of Reflect.ownKeys(table)) {
      const name = typeof key === "symbol" ? `[${key.description}]` : key;
      const native = own(owner, key);
      names.add(name);
      if (isNative(native, name) && getPrototypeOf(native) === functions)
        twin(native, table[key as string](native, realm, typed));
    }
  }

  const indexed = {
    ...searches(),
    map: building(MAP),
    filter: building(FILTER),
    flatMap: building(FLAT_MAP),
    reduce: reducing(1),
    reduceRight: reducing(-1),
    sort: sorting(true),
    toSorted: sorting(false),
  };
  install(prototypeOf(Array), indexed);
  install(realm.Array, { from });
  const TypedArray: unknown = getPrototypeOf(find(Int8Array) ?? Object);
  if (isNative(TypedArray, "TypedArray")) {
    install(own(TypedArray, "prototype"), indexed, true);
    install(TypedArray, { from }, true);
  }
  install(prototypeOf(Map), { forEach: forEachIn(new Map()) });
  install(prototypeOf(Set), { forEach: forEachIn(new Set()) });
  install(realm.Object, { groupBy: grouping(true) });
  install(find(Map), { groupBy: grouping(false) });
  install(prototypeOf(String), { replace: replacing(false), replaceAll: replacing(true) });
  install(prototypeOf(RegExp), { [Symbol.replace]: replacingMatches });
  install(functions, { call: calling, apply: applying, bind: binding });
}

function welcome(fn: Fn, find: Realm["find"]): void {
  // Nothing leads from a realm's constructors to its `Reflect`, so its `apply` is known by name and length.
  if (isNative(fn, "apply") && own(fn, "length") === 3) twin(fn, reflecting(fn));
  installIn(find);
}

export function installBuiltins(): void {
  onStranger(welcome);
  welcome(Reflect.apply, (ours) => ours);
}
