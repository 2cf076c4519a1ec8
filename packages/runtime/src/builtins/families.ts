// Gives a family of built-ins its twins: in this realm at once, and in any other when that is first seen.
import { type Fn, twin } from "./protocol";
import { adopt, names, onStranger } from "./realms";
import { getPrototypeOf, isNative, type MakeTwin, own, type Realm } from "./steps";

type Table = Record<string, MakeTwin>;

/** A realm, with the ways to attach twins in it. */
interface Installer extends Realm {
  TypedArray: unknown;
  on(owner: unknown, table: Table, typed?: boolean): void;
  /** On the prototype of the realm's counterpart of `ours`. */
  onPrototype(ours: unknown, table: Table): void;
  /** On arrays, typed ones too. */
  onArrays(table: Table): void;
}

function installerFor(find: Realm["find"]): Installer {
  const functions = own(find(Function), "prototype");
  const TypedArray: unknown = getPrototypeOf(find(Int8Array) ?? Object);
  const realm: Installer = {
    Array: find(Array) as Realm["Array"],
    Object: find(Object) as Realm["Object"],
    TypedArray: isNative(TypedArray, "TypedArray") ? TypedArray : undefined,
    find,
    on(owner, table, typed = false) {
      for (const key of Reflect.ownKeys(table)) {
        const name = typeof key === "symbol" ? `[${key.description}]` : key;
        const native = own(owner, key);
        names.add(name);
        // A function that has taken a built-in's place gets no twin, so it is never bypassed.
        if (isNative(native, name) && getPrototypeOf(native) === functions)
          twin(native, table[key as string](native, realm, typed));
      }
    },
    onPrototype: (ours, table) => realm.on(own(find(ours), "prototype"), table),
    onArrays(table) {
      realm.onPrototype(Array, table);
      realm.on(own(realm.TypedArray, "prototype"), table, true);
    },
  };
  return realm;
}

/** `install` is given each realm, and the built-in by which that was noticed. */
export function adopting(install: (realm: Installer, seen: Fn) => void): typeof adopt {
  const welcome = (seen: Fn, find: Realm["find"]): void => {
    const realm = installerFor(find);
    if (realm.Array !== undefined && realm.Object !== undefined) install(realm, seen);
  };
  onStranger(welcome);
  welcome(Reflect.apply, (ours) => ours);
  return adopt;
}
