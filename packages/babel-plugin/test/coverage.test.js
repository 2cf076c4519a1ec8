// Jest's coverage with effc, against the same tests without it. With effc they run under a control handler, so in twins.
import { basename } from "node:path";
import { sandbox } from "../../project/test/sandbox.js";

const SHOP = `import tax from "./tax.js";
enum Size { Small, Large }
export function price(ask: () => number, size?: { of(): Size }): number {
  const base = ask();
  if (base < 0) {
    throw new Error("negative");
  } else if (base === 0) return 0;
  switch (size?.of()) {
    case Size.Large:
      return tax(base * 2);
    case Size.Small:
      break;
    default:
      ask();
  }
  return base > 100 ? tax(base) : (ask() && base) || 1;
}
export const total = (ask: () => number, items: number[]) => {
  let sum = 0;
  rows: for (const item of items) {
    do {
      if (item === 2) continue rows;
    } while (ask() < 0);
    try {
      sum += [item].map((n) => n * ask())[0];
    } catch {
      sum = -1;
    } finally {
      ask();
    }
  }
  return sum;
};
export class Till {
  count = 0;
  static opened = String(true);
  constructor(private ask: () => number) {}
  get empty() {
    return this.count === 0;
  }
  ring() {
    return (this.count += this.ask());
  }
  static unused() {
    return [1].map((n) => n.toFixed());
  }
}
export async function later(fails: boolean) {
  const value = await (fails ? Promise.reject(new Error("no")) : 1);
  return String(value);
}
export function* each(ask: () => number) {
  yield ask();
  yield ask();
  ask();
}
export function direct(n: number) {
  return n.toFixed();
}
export function unused(ask: () => number) {
  return ask();
}
`;

const TEST = `import { effect, handle, perform } from "effc";
  import { direct, each, later, price, Till, total } from "./shop.ts";
  const Ask = effect("Ask", { ask: "once" });
  const clause = process.env.PLAIN ? () => 5 : { control: (resume) => [resume(5)].flat() };
  const ask = () => perform(Ask.ask());
  const under = (body) => [handle(Ask, body, { ask: clause })].flat();
  test("shop", async () => {
    expect(under(() => [price(ask), price(ask, { of: () => 1 }), total(ask, [1, 2, 3])])).toEqual([5, 11, 20]);
    expect(under(() => [new Till(ask).ring(), each(ask).next().value])).toEqual([5, 5]);
    expect([direct(1), price(() => 0), await later(false), await later(true).catch(() => 0)]).toEqual(["1", 0, "1", 0]);
  });`;

test.each(["babel", "v8"])("with the provider %s, every count is what it is without effc", async (coverageProvider) => {
  const project = sandbox({
    "package.json": {},
    "shop.ts": SHOP,
    "tax.js": "export default (n) => Number(n.toFixed()) + 1;",
    "idle.js": "export const idle = (f) => f();",
    "shop.test.js": TEST,
    "again.test.js":
      'test("twice", () => [1, 2].forEach(() => (jest.resetModules(), require("./tax.js").default(1))));',
  });
  async function measure(name, options, env) {
    const config = {
      ...{ coverageProvider, coverageDirectory: name, coverageReporters: ["json"], cacheDirectory: `.cache/${name}` },
      collectCoverageFrom: ["*.{js,ts}"],
      transform: { "\\.[jt]s$": ["effc/jest", options] },
    };
    await project.output("jest", ["-i", "--coverage", "--config", JSON.stringify(config)], { env });
    const files = Object.values(JSON.parse(project.read(`${name}/coverage-final.json`)));
    return Object.fromEntries(files.map(({ path, s, f, b }) => [basename(path), { s, f, b }]));
  }
  const [without, compiled] = await Promise.all([measure("a", { exclude: "**" }, { PLAIN: "1" }), measure("b", {})]);
  expect(Object.keys(without).sort()).toEqual(["idle.js", "shop.ts", "tax.js"]);
  expect(Object.values(without["shop.ts"].s)).toEqual(expect.arrayContaining([0, 1, 2]));
  expect(compiled).toEqual(without);
});
