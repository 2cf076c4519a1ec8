// Spies and `toThrow` around code that waits, under the real Vitest and Jest.
import { sandbox } from "../../project/test/sandbox.js";

const ORDERS = `import { failure, sleep, wait } from "effc/std";
  export const Missing = failure("Missing");
  export class Orders {
    rate = 2;
    load(id) { return wait(Promise.resolve(id)) * this.rate; }
    refuse() { sleep(1); throw new RangeError("refused"); }
    miss() { sleep(1); return Missing.raise("none"); }
    get total() { return this.load(1); }
  }
  export const price = (n) => (sleep(1), n + 1);
  export const quote = (orders) => orders.load(3) + 1;`;

const tests = (runner) => `import { all, runAsync, sleep, wait } from "effc/std";
  import { Missing, Orders, price, quote } from "./orders.js";
  const waiting = (title, body) => test(title, () => runAsync(body));

  waiting("a spy on a method", () => {
    const orders = new Orders(), spy = ${runner}.spyOn(orders, "load");
    expect(quote(orders)).toBe(7);
    expect(spy.mock.calls).toEqual([[3]]);
    expect(spy.mock.contexts[0]).toBe(orders);
    expect(spy.mock.results).toEqual([{ type: "return", value: 6 }]);
    expect(Object.hasOwn(Orders.prototype.load, "apply")).toBe(false);
    spy.mockRestore();
    expect(orders.load).toBe(Orders.prototype.load);
  });
  waiting("calls that overlap keep their own records", () => {
    const spy = ${runner}.fn((ms) => (sleep(ms), ms));
    const seen = all([() => spy(20), () => spy(1), () => spy.mock.results.map(({ type }) => type)]);
    expect(seen).toEqual([20, 1, ["incomplete", "incomplete"]]);
    expect(spy.mock.results.map(({ value }) => value)).toEqual([20, 1]);
  });
  waiting("the spy chooses the implementation", () => {
    const orders = new Orders();
    const spy = ${runner}.spyOn(orders, "load").mockImplementationOnce(price).mockReturnValueOnce(0);
    expect([orders.load(5), orders.load(5), orders.load(5)]).toEqual([6, 0, 10]);
    spy.mockImplementation((id) => -Orders.prototype.load.apply(orders, [id]));
    expect(orders.load(5)).toBe(-10);
    expect(spy).toHaveBeenCalledTimes(4);
    expect(spy).toHaveLastReturnedWith(-10);
  });
  waiting("an error and a failure pass through a spy", () => {
    const spy = ${runner}.spyOn(Orders.prototype, "refuse");
    expect(() => new Orders().refuse()).toThrow("refused");
    expect(spy.mock.results).toEqual([{ type: "throw", value: new RangeError("refused") }]);
    const orders = new Orders();
    ${runner}.spyOn(orders, "miss");
    expect(Missing.attempt(() => expect(() => orders.miss()).toThrow())).toEqual({ ok: false, error: "none" });
  });
  waiting("an implementation that is not compiled stays a barrier", () => {
    const orders = new Orders();
    const around = new Function("f", "return function (id) { return [f.apply(this, [id])]; }")(orders.load);
    ${runner}.spyOn(orders, "load").mockImplementation(around);
    expect(() => orders.load(1)).toThrow(/cannot be captured/);
  });
  waiting("toThrow sees what the function does after it waits", () => {
    expect(() => price(1)).not.toThrow();
    expect(() => wait(Promise.reject(new TypeError("no")))).toThrow(TypeError);
  });
  waiting("fails: nothing is thrown", () => { expect(() => price(1)).toThrow(); });
  waiting("fails: only a barrier is thrown", () => { expect(() => new Orders().total).toThrow(); });`;

const RUNNERS = {
  Vitest: {
    files: {
      "vite.config.js": 'import effc from "effc/vite"; export default { plugins: [effc()] };',
      "orders.test.js": `import { expect, test, vi } from "vitest"; ${tests("vi")}`,
    },
    command: ["vitest", ["run", "--reporter=json"]],
  },
  Jest: {
    files: {
      "jest.config.json": { transform: { "\\.js$": "effc/jest" }, cacheDirectory: "<rootDir>/.cache" },
      "orders.test.js": tests("jest"),
    },
    command: ["jest", ["-i", "--json"]],
  },
};

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  test.each(Object.keys(RUNNERS))("%s", async (runner) => {
    const { files, command } = RUNNERS[runner];
    const project = sandbox({ "package.json": {}, "effc.config.json": { backend }, "orders.js": ORDERS, ...files });
    const [{ assertionResults, message }] = JSON.parse((await project.run(...command)).stdout).testResults;
    const failed = assertionResults.filter(({ status }) => status !== "passed");
    expect(Object.fromEntries(failed.map(({ title, failureMessages }) => [title, failureMessages[0]]))).toEqual({
      "fails: nothing is thrown": expect.stringMatching(/did not throw|to throw an error/),
      "fails: only a barrier is thrown": expect.stringContaining("cannot be captured"),
    });
    expect([assertionResults.length, message]).toEqual([8, expect.any(String)]);
  });
});
