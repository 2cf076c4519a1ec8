// Random programs over every form, for the test of soundness. They always end: a function calls only earlier ones, and
// what is stored in a slot uses only lower slots.

const PRELUDE = `import { bindHandlers, effect, handle, handleAsync, handleShallow, mask, perform } from "effc";
const A = effect("A", { a1: "once", a2: "multi" });
const B = effect("B", { b1: "once", b2: "multi" }, { b1: () => 0 });
const C = effect("C", { c1: "once", c2: "multi" }, { c1: () => perform(A.a1()) });
const twice = (f) => [f(), f()];
const wrap = (f) => () => f();
const repeat = (n, f) => (n === 0 ? 0 : [f(), repeat(n - 1, f)]);
class Box { constructor(f) { this.f = f; } run() { return this.f(); } get value() { return this.f(); } }
let slot0 = () => 0, slot1 = () => 0;
const list = [];
`;
const EFFECTS = ["A", "B", "C"];
const operationsOf = (effect) => [1, 2].map((n) => `${effect.toLowerCase()}${n}`);

export function generateProgram(seed) {
  let state = seed * 2654435761;
  const random = () => ((state = (Math.imul(state, 1103515245) + 12345) | 0) >>> 8) / 2 ** 24;
  const pick = (items) => items[Math.floor(random() * items.length)];
  let names = 0;

  /** Mostly an effect that is handled here, so that many programs are right. */
  const effectIn = ({ handled }) => (handled.length > 0 && random() < 0.93 ? pick(handled) : pick(EFFECTS));
  const deeper = (scope, changes) => ({ ...scope, depth: scope.depth - 1, ...changes });
  const thunk = (scope) => `() => ${expression(deeper(scope))}`;

  function leaf(scope) {
    const { capabilities, functions, handled } = scope;
    if (capabilities.length > 0 && random() < 0.4) {
      const [name, effect] = pick(capabilities);
      return `perform(${name}.${pick(operationsOf(effect))}())`;
    }
    if (functions.length > 0 && random() < 0.2) return `${pick(functions)}()`;
    const effect = effectIn(scope);
    return handled.length === 0 && random() < 0.85 ? "0" : `perform(${effect}.${pick(operationsOf(effect))}())`;
  }

  function clause(scope, operation, form) {
    // There `resume` gives a promise, which must be returned for its errors to be seen.
    if (form === "handleAsync" && random() < 0.3) return `${operation}: { control: (resume) => resume(1) }`;
    const inner = () => expression(deeper(scope, { depth: Math.min(scope.depth - 1, 1) }));
    return `${operation}: ${pick(
      [
        () => `() => ${inner()}`,
        () => "() => 1",
        () => "() => 1",
        () => `{ abort: () => ${inner()} }`,
        () => `{ control: (resume) => [${inner()}, resume(1)] }`,
        () => `{ control: (resume) => ${operation.endsWith("2") ? "[resume(1), resume(2)]" : "resume(1)"} }`,
        () => (scope.slots === 2 ? "{ control: (resume) => { list.push(() => resume(1)); } }" : "() => 1"),
      ].slice(0, form === "handleAsync" ? 4 : undefined),
    )()}`;
  }

  function handler(scope, form = pick(["handle", "handle", "handle", "handleShallow"]), body = thunk) {
    const effect = pick(EFFECTS);
    const name = `cap${names++}`;
    const inside = {
      ...scope,
      handled: [...scope.handled, effect],
      capabilities: [...scope.capabilities, [name, effect]],
    };
    const clauses = operationsOf(effect)
      .filter(() => random() < 0.95)
      .map((operation) => clause(scope, operation, form));
    if (random() < 0.15) clauses.push(`return: (value) => [${leaf(scope)}, value]`);
    return `${form}(${effect}, ${body(inside).replace("()", `(${name})`)}, { ${clauses.join(", ")} })`;
  }

  function expression(scope) {
    if (scope.depth <= 0) return leaf(scope);
    const part = () => expression(deeper(scope));
    const slot = Math.floor(random() * scope.slots);
    const rare = [
      () => `mask(${effectIn(scope)}, ${thunk(scope)})`,
      () => `new Box(${thunk(scope)}).${pick(["run()", "value"])}`,
      () => `[...(function* () { yield ${part()}; })()]`,
      () => `(scope => scope.f())({ f: ${thunk(scope)} })`,
      () => `new Map([["key", ${thunk(scope)}]]).get("key")()`,
      () => `setTimeout(${thunk(scope)})`,
      () => `setTimeout(bindHandlers(${thunk(scope)}))`,
      () =>
        `[${handler(scope, "handle", (inside) => `() => ${thunk(inside)}`)}].map((f) => (typeof f === "function" ? f() : 0))`,
      () => (scope.slots > 0 ? `void (slot${slot} = ${thunk({ ...scope, slots: slot, functions: [] })})` : part()),
      () => (scope.slots > 0 ? `slot${slot}()` : part()),
      () => `(() => { try { return ${part()}; } finally { ${part()}; } })()`,
      () => `(() => { for (let i = 0; i < 2; i++) ${part()}; })()`,
    ];
    return pick([
      () => handler(scope),
      () => handler(scope),
      () => `[${part()}, ${part()}]`,
      () => `(list.length === ${pick([0, 1])} ? ${part()} : ${part()})`,
      () => `${pick(["twice(", "repeat(2, ", "[1, 2].map("])}${thunk(scope)})`,
      () => `wrap(${thunk(scope)})()`,
      pick(rare),
      pick(rare),
    ])();
  }

  const top = { depth: 4, handled: [], capabilities: [], functions: [], slots: 2 };
  const lines = [];
  for (const name of ["f0", "f1"]) {
    lines.push(
      `function ${name}() { return ${expression({ ...top, depth: 1, handled: random() < 0.3 ? ["A"] : [] })}; }`,
    );
    top.functions = [...top.functions, name];
  }
  lines.push(`${handler(top)};`);
  if (random() < 0.3) {
    const later = (inside) =>
      `(async () => { await 0; ${expression(deeper(inside, { depth: 1 }))}; })().catch(console.error)`;
    const body = (inside) =>
      `async () => { try { ${pick(["await", "await", "void"])} ${later(inside)}; ${leaf(inside)}; } ` +
      "catch (error) { console.error(error); } }";
    lines.push(
      `Promise.resolve(${handler({ ...top, depth: 2 }, pick(["handleAsync", "handleAsync", "handle"]), body)}).catch(console.error);`,
    );
  }
  lines.push("slot0(); slot1();", "for (const job of list.splice(0)) job();");
  return PRELUDE + lines.join("\n");
}
