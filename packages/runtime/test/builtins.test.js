import { readdirSync } from "node:fs";
import vm from "node:vm";
import { effect, handle, perform } from "effc";
import { adopt, back, call, twin, twinOf } from "effc/runtime/v2";

const performTwin = (request) => back(call(perform)(request));
const Echo = effect("Echo", { echo: "multi" });
const twinOnly = (form) =>
  twin(() => {
    throw new Error("The direct form was called.");
  }, form);

/** Calls `method` as a twin does. Gives its result and how often it was suspended. */
function run(method, self, ...args) {
  let suspensions = 0;
  const body = twinOnly(() => back(Reflect.apply(call(adopt(method)), self, args)));
  const result = handle(Echo, body, { echo: { control: (resume, value) => (suspensions++, resume(value)) } });
  return { result, suspensions };
}

/** A callback that suspends before it gives the answer of `fn`. */
const suspending = (fn) =>
  twinOnly(function (...args) {
    return performTwin(Echo.echo(fn.apply(this, args)));
  });

const inNewRealm = (source) => vm.runInNewContext(source);

describe("a built-in of another realm", () => {
  const INDEXED =
    "forEach some every find findIndex findLast findLastIndex map filter reduce reduceRight sort toSorted";
  const cases = [
    ...["[3, 1, 2]", "(class Sub extends Array {}).of(3, 1, 2)", "Uint8Array.of(3, 1, 2)"].flatMap((receiver) =>
      INDEXED.split(" ").map((name) => [receiver, name]),
    ),
    ["[3, 1, 2]", "flatMap"],
    ["new Map([[1, 2]])", "forEach"],
    ["new Set([1])", "forEach"],
    ["Array", "from", [3, 1]],
    ["Array", "from", new Set([3, 1])],
    ["Int16Array", "from", [3, 1]],
    ["Object('a1a')", "replace", "a"],
    ["Object('a1a')", "replaceAll", /a/g],
    ["/a/g", Symbol.replace, "a1a"],
  ].map(([source, name, ...before]) => [source, name, before]);

  test.each(cases)("%s, %p", (source, name, before) => {
    const make = inNewRealm(`{ const made = ${source}; () => made.slice && made.sort ? made.slice() : made }`);
    const fn = (a, b) => a - b;
    const expected = make()[name](...before, fn);
    const { result, suspensions } = run(make()[name], make(), ...before, suspending(fn));
    expect(suspensions).toBeGreaterThan(0);
    expect(result).toEqual(expected);
    expect(result?.constructor).toBe(expected?.constructor);
  });

  test("makes its results in its own realm, whichever the receiver is of", () => {
    const theirs = inNewRealm("[1]");
    expect(run(theirs.map, [1], suspending(String)).result.constructor).toBe(theirs.constructor);
    expect(run([].map, theirs, suspending(String)).result.constructor).toBe(Array);
    const bytes = inNewRealm("Object.assign(Int8Array.of(1), { constructor: undefined })");
    expect(Object.getPrototypeOf(run(bytes.map, bytes, suspending(String)).result)).toBe(Object.getPrototypeOf(bytes));
  });

  test("is what Node's own modules return under Jest", () => {
    const names = readdirSync(__dirname);
    expect(names).not.toBeInstanceOf(Array);
    expect(run(names.map, names, suspending(String))).toEqual({ result: names, suspensions: names.length });
    const bytes = Buffer.from("ab");
    expect(run(bytes.map, bytes, suspending((byte) => byte + 1)).result.toString()).toBe("bc");
  });

  test("may be call, apply, bind or Reflect.apply", () => {
    const add = suspending(function (n) {
      return this + n;
    });
    const once = { result: 3, suspensions: 1 };
    expect(run(inNewRealm("(() => {}).call"), add, 1, 2)).toEqual(once);
    expect(run(inNewRealm("(() => {}).apply"), add, 1, [2])).toEqual(once);
    expect(run(inNewRealm("Reflect.apply"), undefined, add, 1, [2])).toEqual(once);
    expect(run(run(inNewRealm("(() => {}).bind"), add, 1).result, undefined, 2)).toEqual(once);
  });

  test("may be reached through our call, apply and replace", () => {
    const double = suspending((n) => n * 2);
    expect(run(run.call, inNewRealm("[].map"), [1], double).result).toEqual([2]);
    expect(run(run.apply, inNewRealm("[].map"), [1], [double]).result).toEqual([2]);
    expect(run("".replace, "a1", inNewRealm("/1/"), double).result).toBe("a2");
  });

  test("is found where eval is forbidden", () => {
    const map = vm.runInNewContext("[].map", {}, { contextCodeGeneration: { strings: false } });
    expect(twinOf(adopt(map))).toBeDefined();
  });
});

describe("adopt", () => {
  test.each([undefined, null, 1, "map", {}])("returns %p", (value) => expect(adopt(value)).toBe(value));

  test.each([
    "function map() {}",
    "function map() { /* { [native code] } */ }",
    "Object.assign(function map() {}, { toString: () => String([].filter) })",
    "Object.defineProperty(native.bind([]), 'name', { value: 'map' })",
    "new Proxy(native, {})",
    "[].filter",
    "Int8Array.prototype.join",
  ])("does not take %s for the map that it replaced", (replacement) => {
    const [replaced, other] = inNewRealm(`
      const native = [].map;
      Array.prototype.map = ${replacement};
      delete Array.prototype.filter;
      [[].map, [].some]`);
    expect(twinOf(adopt(other))).toBeDefined();
    expect(adopt(replaced)).toBe(replaced);
    expect(twinOf(replaced)).toBeUndefined();
  });

  test("runs no trap and no getter", () => {
    const noticed = [];
    const traps = new Proxy({}, { get: (_, trap) => void noticed.push(trap) });
    const watched = { get: () => noticed.push("getter") };
    const fn = Object.defineProperties(function map() {}, { name: watched, length: watched, toString: watched });
    const revoked = Proxy.revocable(() => {}, {});
    revoked.revoke();
    [new Proxy([].map, traps), Object.setPrototypeOf(fn, new Proxy({}, traps)), revoked.proxy].forEach(adopt);
    const tamper = inNewRealm(`(traps, watched) => {
      Object.defineProperty(Array.prototype, "map", watched);
      Map.prototype.constructor = new Proxy(Map, traps);
      return [].some;
    }`);
    expect(twinOf(adopt(tamper(traps, watched)))).toBeDefined();
    expect(noticed).toEqual([]);
  });

  test("leaves the last match of a regular expression alone", () => {
    /(x)/.test("x");
    adopt(inNewRealm("[].map"));
    expect(RegExp.$1).toBe("x");
  });
});

test.each(["sort", "toSorted"])("%s agrees with the engine at every length, wherever it suspends", (name) => {
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const compare = (a, b) => a.key - b.key;
  const sometimes = twinOnly((a, b) => (random(8) === 0 ? performTwin(Echo.echo(compare(a, b))) : compare(a, b)));
  for (let length = 0; length < 70; length++) {
    const items = Array.from({ length }, (_, id) => (random(9) === 0 ? undefined : { id, key: random(6) }));
    delete items[random(70)];
    expect(run([][name], items.slice(), sometimes).result).toStrictEqual(items.slice()[name](compare));
  }
});
