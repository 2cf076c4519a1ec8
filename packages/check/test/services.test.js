// The models of services, limits and spans.
import { expectFindings } from "./support";

const prelude = `import * as std from "effc/std";
  const { failure, reader, runAsync, sleep, wait } = std;
  const Bad = failure("Bad"), Db = reader("Db");
  const find = async () => { await 1; return Bad.raise(1); };`;

expectFindings({
  "a service needs withServices, and is built under the handlers around that": `
    const Pool = std.service("Pool", () => { std.defer(() => sleep(1)); return wait(Promise.resolve(1)); });
    const Users = std.service("Users", () => Pool.get() + Db.get());
    await runAsync(() => Db.provide(1, () => std.withServices(() => Users.get())));
    Users.provide(1, () => Users.get());
    Pool.get(); // unhandled!`,
  "catchTags lets the other tags pass": `
    class Gone { tag = "Gone"; }
    const load = (id) => (id ? Bad.raise({ tag: "Busy" }) : Bad.raise(new Gone()));
    const busy = (body) => Bad.catchTags(body, { Busy: () => 0 }), gone = (body) => Bad.catchTags(body, { Gone: () => 0 });
    Bad.catchTags(load, { Busy: () => 0, Gone: () => 0 });
    gone(() => busy(load));
    Bad.attempt(() => busy(load));
    gone(() => Bad.catch(load, (error) => (error.tag === "Busy" ? 0 : Bad.raise(error))));
    gone(() => Bad.raise({ tag: String(Math.random()) }));
    gone(() => Bad.raise({ tag: "Busy", ...JSON.parse("{}") }));
    busy(load); // unhandled!
    busy(() => busy(load)); // unhandled!
    await gone(async () => { await 1; load(); }); // unhandled!`,
  "retry shows a failure to its options, and does not catch the last": `
    const flaky = () => Bad.raise({ explain: () => Db.get() });
    await runAsync(() => Bad.attempt(() => std.retry(flaky, { on: Bad })));
    await runAsync(() => std.retry(flaky, { on: Bad })); // unhandled!
    await runAsync(() => Bad.attempt(() => std.retry(flaky, { on: Bad, when: (error) => error.explain() }))); // unhandled!`,
  "spans, limits and catchTags call their bodies in place": `
    import { span } from "effc/otel";
    const one = std.semaphore(1);
    await runAsync(() => span("s", () => one.run(() => sleep(1))));
    await Bad.catchTags(find, { Gone: () => 0 });
    span("s", () => Db.get()); // unhandled!`,
}, { prelude });
