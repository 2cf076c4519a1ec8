// Handlers in thenables and callbacks without `effc/context`.
import { deepEqual, equal, rejects } from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { test } from "node:test";
import { effect, handle, handleAsync, perform, withoutHandlers } from "effc";
import { all, reader, runAsync, wait } from "effc/std";
import { tick } from "./support.mjs";

const Tenant = reader("Tenant", () => "nobody");
const lazy = () => ({ then: (resolve) => resolve(Tenant.get()) });

const CONSUMERS = {
  awaits: async (query) => await query,
  returns: async (query) => query,
  "returns after an await": async (query) => (await tick(), query),
  "gives to Promise.all": async (query) => (await Promise.all([query]))[0],
  "waits for": (query) => runAsync(() => wait(query)),
  "returns from a fiber": (query) => runAsync(() => query),
  "returns from a task": (query) => runAsync(() => all([() => query])[0]),
  "returns under handleAsync": (query) => handleAsync(effect("None", {}), () => query, {}),
  "gets from another thenable": async (query) => await { then: (resolve) => resolve(query) },
};
for (const [name, consume] of Object.entries(CONSUMERS)) {
  test(`a thenable runs under the handlers of whoever ${name} it`, async () => {
    const query = Tenant.provide("maker", lazy);
    deepEqual(await Promise.all(["a", "b"].map((who) => Tenant.provide(who, () => consume(query)))), ["a", "b"]);
  });
}

test("a callback has no handlers, and its error names effc/context", async () => {
  const Ask = effect("Ask", { ask: "once" });
  equal(await Tenant.provide("a", () => tick().then(() => Tenant.get())), "nobody");
  const later = handle(Ask, () => tick().then(() => perform(Ask.ask())), { ask: () => 1 });
  await rejects(later, { code: "EFFC_UNHANDLED", message: /effc\/context/ });
});

test("withoutHandlers starts work with none, and keeps the host's stores", async () => {
  const store = new AsyncLocalStorage();
  const work = async () => [Tenant.get(), await tick(), Tenant.get(), store.getStore()];
  const [started, after] = store.run(1, () => Tenant.provide("a", () => [withoutHandlers(work), Tenant.get()]));
  deepEqual([await started, after], [["nobody", undefined, "nobody", 1], "a"]);
  await rejects(runAsync(() => withoutHandlers(() => wait(1))), { code: "EFFC_UNHANDLED" });
});
