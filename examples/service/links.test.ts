// The same logic, with a store in memory and a clock on which a day takes no time.
import { deepEqual, equal, rejects } from "node:assert/strict";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { test } from "node:test";
import { now, runAsync, sleep, virtualClock } from "effc/std";
import { follow, LIFETIME, type Link, Refused, shorten, Store } from "./links.ts";
import { linkServer } from "./server.ts";

const HOME = "https://example.com/";

function fakeStore({ hangs = 0 } = {}): Store {
  const links = new Map<string, Link>();
  return {
    get: (name) => (hangs-- > 0 ? new Promise(() => {}) : Promise.resolve(links.get(name))),
    add: async (name, link) => !links.has(name) && Boolean(links.set(name, link)),
  };
}

const simulate = <A>(store: Store, body: () => A) =>
  runAsync(() => Store.provide(store, () => Refused.catch(body, ({ status }) => status)), { clock: virtualClock() });

test("a link lasts for a day", async () => {
  const followAfter = (ms: number) => simulate(fakeStore(), () => (shorten("home", HOME), sleep(ms), follow("home")));
  deepEqual([await followAfter(LIFETIME - 1), await followAfter(LIFETIME)], [HOME, 410]);
});

test("a read that hangs is tried three times", async () => {
  const visit = () => (shorten("home", HOME), [follow("home"), now()]);
  deepEqual(await simulate(fakeStore({ hangs: 2 }), visit), [HOME, 500 + 100 + 500 + 200]);
  await rejects(simulate(fakeStore({ hangs: 3 }), visit), { code: "EFFC_TIMEOUT" });
});

test("over HTTP", async (context) => {
  const clock = virtualClock({ manual: true });
  const server = linkServer(fakeStore(), clock).listen(0, "127.0.0.1");
  context.after(() => server.close().closeAllConnections());
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/home`;
  const put = async (body: string) => (await fetch(url, { method: "PUT", body })).status;
  const get = async () => (await fetch(url, { redirect: "manual" })).status;

  deepEqual(
    [await get(), await put("nowhere"), await put(HOME), await put(HOME), await get()],
    [404, 400, 201, 409, 302],
  );
  clock.advance(LIFETIME);
  equal(await get(), 410);
});
