// What async code does in a whole project: with packages, in a production build, and in a process of its own.
import { sandbox } from "../../project/test/sandbox.js";

const DATABASE = `
export async function transaction(log, body) {
  let failure;
  try {
    await body();
    log("commit");
  } catch (error) {
    log("rollback", error instanceof Error, error.code);
    failure = error;
  }
  await null;
  log("release");
  if (failure) throw failure;
}
export function quietly(log, body) {
  try {
    body();
  } catch (error) {
    log("swallowed", error.code);
  }
}
export const wrapping = (body) => body().catch((cause) => Promise.reject(new Error("query failed", { cause })));
export async function later(body) {
  await null;
  return body();
}`;

const USES_DATABASE = `
import { failure, runAsync } from "effc/std";
import { quietly, transaction, wrapping } from "database";
const Bad = failure("Bad");
const { log } = console;
const raise = async () => (await null, Bad.raise("bad"));
log(Bad.attempt(() => quietly(log, () => Bad.raise("bad"))).error);
log((await Bad.attemptAsync(() => transaction(log, raise))).error);
log((await runAsync(() => Bad.attemptAsync(() => transaction(log, raise)))).error);
log((await Bad.attemptAsync(() => wrapping(raise))).error);`;

const ROLLED_BACK = "rollback true EFFC_ABORT\nrelease\nbad\n";

const UNREPORTED = `
import { failure } from "effc/std";
const Bad = failure("Bad");
if (process.argv[2]) process.on("unhandledRejection", (error) => console.log("reported", error.message));
const tick = () => new Promise((resolve) => setTimeout(resolve));
const raise = async () => (await null, Bad.raise("bad"));
console.log((await Bad.attemptAsync(async () => (raise().then(String), await tick()))).error);
await tick();
console.log("alive");
Promise.reject(new Error("a real one"));`;

const MEMORY = `
import { effect, handleAsync, perform } from "effc";
import { pause, race, runAsync, wait } from "effc/std";
const ROUNDS = 10000;
const heap = () => (gc(), process.memoryUsage().heapUsed);
function growth(round) {
  const rounds = () => { for (let count = 0; count < ROUNDS; count++) round(); };
  const before = (rounds(), heap());
  return (rounds(), heap() - before) / ROUNDS;
}
const bytes = [];
const shutdown = new Promise(() => {});
for (const loser of [() => wait(shutdown), () => shutdown, async () => await shutdown])
  bytes.push(await runAsync(() => growth(() => race([loser, pause]))));
const Next = effect("Next", { next: "once" });
for (const control of [(resume) => resume(), async (resume) => (await null, resume())])
  bytes.push(await handleAsync(Next, async () => growth(() => perform(Next.next())), { next: { control } }));
console.log(JSON.stringify(bytes), typeof shutdown);`;

const SHOP = {
  "src/charge.js": `
    export async function charge(log) {
      try {
        await new Promise((resolve) => setTimeout(resolve, 60_000).unref());
        log("charged");
      } finally {
        await null;
        log("stopped");
      }
    }`,
  "src/helpers.js": `
    import { charge } from "./charge.js";
    const pay = (log) => charge(log);
    export const logged = (work) => (log) => work(log);
    export class Shop {
      checkout(log) { return pay(log); }
      async order(log) { await this.checkout(log); }
    }`,
  "src/main.js": `
    import { retry, runAsync, timeout } from "effc/std";
    import { logged, Shop } from "./helpers.js";
    const order = logged((log) => new Shop().order(log));
    runAsync(() => retry(() => timeout(1, () => order(console.log)), { attempts: 2 }))
      .catch((error) => console.log(error.code));`,
};

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  const project = (files, config) =>
    sandbox({
      "package.json": { type: "module" },
      "effc.config.js": `export default ${JSON.stringify({ backend, ...config })};`,
      "node_modules/database/package.json": { name: "database", type: "module", main: "index.js" },
      "node_modules/database/index.js": DATABASE,
      ...files,
    });
  const REGISTERED = ["--import", "effc/register", "main.js"];

  test.each([[[]], [["database"]]])("every catch of a package sees an abort, with include: %j", async (include) => {
    const printed = await project({ "main.js": USES_DATABASE }, { include }).node(REGISTERED);
    expect(printed).toBe(`swallowed EFFC_ABORT\nbad\n${ROLLED_BACK}${ROLLED_BACK}bad\n`);
  });

  test("the catch of an included package sees the cancellation of a wait inside it", async () => {
    const main = `import { runAsync, sleep, timeout } from "effc/std";
      import { quietly } from "database";
      const task = () => quietly(console.log, () => sleep(60_000));
      await runAsync(() => timeout(1, task)).catch((error) => console.log(error.code));`;
    const printed = await project({ "main.js": main }, { include: ["database"] }).node(REGISTERED);
    expect(printed).toBe("swallowed EFFC_ABORT\nEFFC_TIMEOUT\n");
  });

  test.each([
    ["", [], "nobody"],
    ["", ["database"], "a"],
    ['import "effc/context";', [], "a"],
  ])("after a package's await, with '%s' and include: %j, a reader gives %s", async (head, include, seen) => {
    const main = `${head} import { reader } from "effc/std"; import { later } from "database";
      const Tenant = reader("Tenant", () => "nobody");
      console.log(await Tenant.provide("a", () => later(() => Tenant.get())));`;
    expect(await project({ "main.js": main }, { include }).node(REGISTERED)).toBe(`${seen}\n`);
  });

  test("an abort is never reported as unhandled, and other rejections still are", async () => {
    const { node, run } = project({ "main.js": UNREPORTED });
    expect(await node([...REGISTERED, "listen"])).toBe("bad\nalive\nreported a real one\n");
    const ended = await run(process.execPath, REGISTERED);
    expect(ended).toEqual({ status: 1, stdout: "bad\nalive\n", stderr: expect.stringContaining("a real one") });
  });

  test("racing a long-lived promise and resuming under handleAsync keep memory flat", async () => {
    const printed = await project({ "main.js": MEMORY }).node(["--expose-gc", ...REGISTERED]);
    const isFlat = (bytes) => (bytes < 50 ? "flat" : bytes);
    expect(JSON.parse(printed.split(" ")[0]).map(isFlat)).toEqual(Array(5).fill("flat"));
  });

  test("in a production build, a timeout stops an async task through ordinary functions", async () => {
    const config = `import effc from "effc/vite";
      const build = { ssr: "src/main.js", outDir: "bundle" };
      export default { plugins: [effc()], build, ssr: { noExternal: true } };`;
    const shop = project({ ...SHOP, "vite.config.js": config });
    await shop.output("vite", ["build"]);
    expect(await shop.effc(["transform", "src", "--whole-program", "--out-dir", "out"])).toMatchObject({ status: 0 });
    for (const folder of ["bundle", "out"])
      expect(await shop.node([`${folder}/main.js`])).toBe("stopped\nstopped\nEFFC_TIMEOUT\n");
  });
});
