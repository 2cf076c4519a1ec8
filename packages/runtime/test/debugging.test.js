// What a user sees when something goes wrong: stacks, a debugger's variables, and the warning about uncompiled code.
import { sandbox } from "../../project/test/sandbox.js";

const STACKS = `import { runAsync, sleep, wait } from "effc/std";
async function connect() { await 0; throw new Error("reset"); }
class Orders {
  load() { return wait(connect()).rows; }
  check(a, b, c, d, e) { sleep(1); throw new Error([a, b, c, d, e].join("")); }
}
class Service { static get(how) { return [new Orders()[how]()]; } }
function user$(how) { return [Service.get(how)]; }
for (const how of ["load", "check"]) {
  const { stack } = await runAsync(() => [user$(how)]).catch((error) => error);
  const names = [...stack.matchAll(/^ +at (\\S+) \\(/gm)].map(([, name]) => name);
  console.log(names.slice(0, names.indexOf("<anonymous>")).join(" "), /\\$(cps|gen)/.test(stack));
}`;

const PAUSES = `import { Session } from "node:inspector";
import { runAsync, wait } from "effc/std";
const session = new Session();
session.connect();
session.post("Debugger.enable");
session.on("Debugger.paused", ({ params: { callFrames: [{ callFrameId }] } }) => {
  const expression = "JSON.stringify([id, unread, label, rows, round, this.name])";
  session.post("Debugger.evaluateOnCallFrame", { callFrameId, expression }, (_, { result }) =>
    console.log(result.value));
});
class Orders {
  name = "orders";
  load(id, unread) {
    const label = "order " + id;
    for (let round = 0; round < 2; round++) {
      const rows = wait(Promise.resolve(round + 10));
      debugger;
    }
  }
}
await runAsync(() => new Orders().load(7, "spare"));`;

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  test("the callers of a wait are on the stack, under their source names", async () => {
    const project = sandbox({ "main.mjs": STACKS, "effc.config.json": { backend } });
    await project.effc(["transform", "main.mjs", "--out-dir", "out", "--source-maps"]);
    const printed = [
      (await project.effc(["run", "main.mjs"])).stdout,
      await project.node(["out/main.mjs"]),
      await project.node(["--enable-source-maps", "out/main.mjs"]),
    ];
    const expected = "connect Orders.load Service.get user$ false\nOrders.check Service.get user$ false\n";
    expect(printed).toEqual([expected, expected, expected]);
  });

  test("with the optimiser off, a debugger sees every variable after a wait", async () => {
    const project = sandbox({ "main.mjs": PAUSES, "effc.config.json": { backend, optimise: false } });
    expect((await project.effc(["run", "main.mjs"])).stdout).toBe(
      '[7,"spare","order 7",10,0,"orders"]\n[7,"spare","order 7",11,1,"orders"]\n',
    );
  });
});

describe("an async body", () => {
  const QUIET = `import { effect, handle } from "effc";
    import { reader } from "effc/std";
    import { setTimeout } from "node:timers/promises";
    const Port = reader("Port", () => 80), Log = effect("Log", { log: "once" });
    await Port.provide(1, () => setTimeout(1));
    await Port.provide(1, async () => { /* await */ return ["await", \`await\`, { await: Port.get() }.await]; });`;
  const AWAITING = `${QUIET}
    console.log(await Port.provide(1, async () => (await 0, Port.get())));
    await handle(Log, async () => { await 0; }, { log() {} });
    await handle(Log, async () => { for await (const one of [1]) Port.get(one); }, { log() {} });`;
  const files = { "quiet.mjs": QUIET, "main.mjs": AWAITING };

  test("is warned of once where no compiler ran, if it awaits", async () => {
    const project = sandbox(files);
    const { stdout, stderr } = await project.run(process.execPath, ["main.mjs"]);
    expect([stdout, stderr.match(/end at its first `await`/g)?.length]).toEqual(["80\n", 1]);
    expect((await project.run(process.execPath, ["quiet.mjs"])).stderr).toBe("");
  });

  test("is not where it was compiled, pruned or minified", async () => {
    const project = sandbox(files);
    await project.effc(["transform", "main.mjs", "--out-dir", "out", "--whole-program"]);
    const flags = ["--bundle", "--minify", "--format=esm", "--platform=node", "--outfile=min.mjs"];
    await project.output("esbuild", ["out/main.mjs", ...flags]);
    const built = ["out/main.mjs", "min.mjs"].map((file) => project.run(process.execPath, [file]));
    const runs = [project.effc(["run", "main.mjs"]), ...built];
    for (const run of await Promise.all(runs)) expect(run).toEqual({ status: 0, stdout: "1\n", stderr: "" });
  });
});
