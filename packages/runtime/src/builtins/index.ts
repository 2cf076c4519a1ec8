// Twins of the built-in higher-order functions. They hang on the built-ins as any twin does, so nothing is patched.
//
// Each follows the steps of the ECMAScript specification, in a loop that calls the callback's twin directly. Only when
// that suspends does it save a frame, which enters the loop again.
//
// They come in families. Each export is `adopt`, and a bundle that keeps one has the twins of its family.
import { building, FILTER, FLAT_MAP, MAP } from "./build";
import { forEachIn } from "./collections";
import { adopting } from "./families";
import { applying, binding, calling, reflecting } from "./functions";
import { from, grouping } from "./iterables";
import { twin } from "./protocol";
import { reducing } from "./reduce";
import { replacing, replacingMatches } from "./replace";
import { searches } from "./search";
import { sorting } from "./sort";
import { isNative, own } from "./steps";

export { adopt } from "./realms";

export const adoptSearch = /* @__PURE__ */ adopting((realm) => {
  realm.onArrays(searches());
  realm.onPrototype(Map, { forEach: forEachIn(new Map()) });
  realm.onPrototype(Set, { forEach: forEachIn(new Set()) });
});

export const adoptBuild = /* @__PURE__ */ adopting((realm) =>
  realm.onArrays({ map: building(MAP), filter: building(FILTER), flatMap: building(FLAT_MAP) }),
);

export const adoptReduce = /* @__PURE__ */ adopting((realm) =>
  realm.onArrays({ reduce: reducing(1), reduceRight: reducing(-1) }),
);

export const adoptSort = /* @__PURE__ */ adopting((realm) =>
  realm.onArrays({ sort: sorting(true), toSorted: sorting(false) }),
);

export const adoptFrom = /* @__PURE__ */ adopting((realm) => {
  realm.on(realm.Array, { from });
  realm.on(realm.TypedArray, { from }, true);
  realm.on(realm.Object, { groupBy: grouping(true) });
  realm.on(realm.find(Map), { groupBy: grouping(false) });
});

export const adoptReplace = /* @__PURE__ */ adopting((realm) => {
  realm.onPrototype(String, { replace: replacing(false), replaceAll: replacing(true) });
  realm.onPrototype(RegExp, { [Symbol.replace]: replacingMatches });
});

export const adoptCall = /* @__PURE__ */ adopting((realm, seen) => {
  // Nothing leads from a realm's constructors to its `Reflect`, so its `apply` is known by name and length.
  if (isNative(seen, "apply") && own(seen, "length") === 3) twin(seen, reflecting(seen));
  realm.onPrototype(Function, { call: calling, apply: applying, bind: binding });
});
