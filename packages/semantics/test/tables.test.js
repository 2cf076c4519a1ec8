import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { builtinAt, BUILTINS, FORMS, isLeaf, isTwinnedMethod, STD } from "@effc/semantics";

/** Jest has built-ins of its own realm, so the runtime is asked in a plain process. */
function ask(source) {
  const program = `
    import * as effc from "effc";
    import * as std from "effc/std";
    import { twin, twinOf } from "effc/runtime/v1";
    import { BUILTINS } from "./dist/semantics.mjs";
    const at = (path) => path.split(".").reduce((owner, name) => owner?.[name], globalThis);
    console.log(JSON.stringify((() => { ${source} })()));`;
  const cwd = join(__dirname, "../../..");
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", program], { cwd, encoding: "utf8" }));
}

const pathsThatCall = (calls) => [...BUILTINS].filter(([, builtin]) => builtin.calls === calls).map(([path]) => path);

test("the forms are the exports of effc, and those that suspend have a twin", () => {
  const twinned = ask(`return Object.fromEntries(Object.entries(effc).map(([name, fn]) => [name, !!twinOf(fn)]));`);
  const listed = Object.entries(FORMS).map(([name, { suspends }]) => [name, suspends]);
  expect(twinned).toEqual({ ...Object.fromEntries(listed), EffectError: false });
});

test("the table of effc/std lists its exports", () => {
  expect(Object.keys(STD).sort()).toEqual(ask("return Object.keys(std).sort();"));
});

test("a built-in has a twin if and only if the table says so", () => {
  const { twinned, missing } = ask(`
    const twinned = [];
    function visit(path, value, depth) {
      if (twinOf(value)) twinned.push(path);
      if (depth === 0 || Object(value) !== value || value === globalThis) return;
      // Typed arrays inherit their methods.
      const isTyped = /.Array(\\.prototype)?$/.test(path);
      for (const owner of isTyped ? [value, Object.getPrototypeOf(value)] : [value])
        for (const [name, { value: member }] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
          if (name !== "constructor") visit(path + "." + name, member, name === "prototype" ? 1 : 0);
    }
    for (const name of Object.getOwnPropertyNames(globalThis))
      if (/^[A-Z]/.test(name) || BUILTINS.has(name) || BUILTINS.has(name + ".*")) visit(name, globalThis[name], 1);
    return { twinned, missing: [...BUILTINS.keys()].filter((path) => !at(path)) };`);
  const listed = pathsThatCall("twin");
  expect([...new Set(twinned)].sort()).toEqual(listed.filter((path) => !missing.includes(path)).sort());
  // Only what is newer than Node 20 may be missing.
  expect(listed.filter((path) => missing.includes(path) && !/^Float16Array\.|\.groupBy$/.test(path))).toEqual([]);
});

test("a twin calls the twin of the argument that the table names", () => {
  const reached = ask(`
    const receiverOf = (path) => {
      const [name, member] = path.split(".");
      if (member !== "prototype") return globalThis[name];
      if (name === "String") return "a";
      const items = name === "Map" ? [[1, 2]] : name.startsWith("Big") ? [1n, 2n] : [1, 2];
      return name === "Array" ? items : new globalThis[name](items);
    };
    return [...BUILTINS].filter(([path, { calls }]) => calls === "twin" && at(path)).map(([path, builtin]) => {
      let form;
      const callback = twin(() => ((form = "direct"), "1"), () => ((form = "twin"), "1"));
      const [self, args] = builtin.at === "this" ? [callback, []]
        : [receiverOf(path), builtin.at === 0 ? [callback, [], []] : ["a", callback]];
      const result = twinOf(at(path)).apply(self, args);
      if (path.endsWith(".bind")) twinOf(result)();
      return [path, form];
    });`);
  expect(reached.length).toBeGreaterThan(100);
  expect(reached.filter(([, form]) => form !== "twin")).toEqual([]);
});

test("names and paths are looked up exactly", () => {
  const twinned = ["map", "from", "call"];
  expect([...twinned, "push", "then", "constructor"].filter(isTwinnedMethod)).toEqual(twinned);
  const leaves = ["Math.max", "String", "setTimeout", "JSON.parse"];
  const others = ["Array.from", "String.call", "Math", "Math.a.b", "toString", "Buffer.alloc", "Object.prototype.x"];
  expect([...leaves, ...others].filter(isLeaf)).toEqual(leaves);
  expect(builtinAt("Uint8Array.from")).toEqual({ calls: "twin", at: 1 });
  expect(builtinAt("Uint8Array.of")).toEqual({ calls: "never", data: true });
});
