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
  "spans, limits and catchTags call their bodies in place": `
    import { span } from "effc/otel";
    const one = std.semaphore(1);
    await runAsync(() => span("s", () => one.run(() => sleep(1))));
    await Bad.catchTags(find, { Gone: () => 0 });
    span("s", () => Db.get()); // unhandled!`,
}, { prelude });
