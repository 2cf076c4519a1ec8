import { AS_MODULE, PRINTS, sandbox } from "../../project/test/sandbox.js";

/** The effects and a capability outlive each handler, as they do in a program. It prints the cases that were kept. */
const FINISHED = `
import { setTimeout } from "node:timers/promises";
import { effect, handle, handleAsync, perform } from "effc";
const Ask = effect("Ask", { ask: "once" }), Other = effect("Other", { other: "once" });
const ask = () => perform(Ask.ask());
const loop = () => { for (let i = 0; i < 3; i++) perform(Ask.ask()); };
const under = (depth, body) => (depth ? handle(Other, () => under(depth - 1, body), { other() {} }) : body());
const kept = [];
const CASES = {
  plain: (clauses) => handle(Ask, ask, clauses(() => 1)),
  "in a loop": (clauses) => handle(Ask, loop, clauses(() => 1)),
  "far away": (clauses) => handle(Ask, () => under(10, loop), clauses(() => 1)),
  capability: (clauses) => handle(Ask, (cap) => (kept.push(cap, cap.ask), perform(cap.ask())), clauses(() => 1)),
  abort: (clauses) => handle(Ask, ask, clauses({ abort: () => 1 })),
  "tail control": (clauses) => handle(Ask, loop, clauses({ control: (resume) => resume(1) })),
  control: (clauses) => handle(Ask, loop, clauses({ control: (resume) => [resume(1)] })),
  "a used continuation": (clauses) => handle(Ask, ask, clauses({ control: (resume) => (kept.push(resume), resume(1)) })),
  async: (clauses) => handleAsync(Ask, async () => (await 0, ask()), clauses({ control: (resume) => resume(1) })),
  "a waiting continuation": (clauses) => handle(Ask, ask, clauses({ control: (resume) => kept.push(resume) })),
};
const alive = [];
for (const [name, run] of Object.entries(CASES)) {
  let reference;
  await run((clause) => (reference = new WeakRef({ ask: clause })).deref());
  await setTimeout(0);
  gc();
  if (reference.deref()) alive.push(name);
}
console.log(alive.join());`;

test.each(["cps", "generator"])("a finished handler is collected, on %s", async (backend) => {
  const project = sandbox({ "main.mjs": FINISHED });
  await project.effc(["transform", "main.mjs", "-o", "out.mjs", "--backend", backend]);
  expect(await project.node(["--expose-gc", "out.mjs"])).toBe("a waiting continuation\n");
});

const ENDLESS = `${AS_MODULE}
const nest = () => handle(Ask, nest, { ask: { control: (resume) => [resume(1)] } });
try { nest(); } catch (error) { console.log(error.name, error.message); }
console.log(handle(Ask, both, { ask: { control: (resume) => "<" + resume(10) + ">" } }));`;

test.each(["cps", "generator"])("endless nesting of control handlers fails within a 1 GB heap, on %s", async (backend) => {
  const project = sandbox({ "main.mjs": ENDLESS });
  await project.effc(["transform", "main.mjs", "-o", "out.mjs", "--backend", backend]);
  const stdout = await project.node(["--max-old-space-size=1024", "out.mjs"]);
  expect(stdout).toBe(`${PRINTS}RangeError Maximum call stack size exceeded (4000000 effc frames)\n${PRINTS}`);
});
