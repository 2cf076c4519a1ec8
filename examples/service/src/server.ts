import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { defer, race, service, sleep, wait } from "effc/std";
import { makeApp } from "./app.ts";
import { Settings } from "./context.ts";
import { Database } from "./database.ts";
import { Gateway } from "./payments.ts";

export const Server = service("Server", () => {
  // Services end in reverse order. These two start first, so that they outlast the last request.
  Database.get();
  Gateway.get();

  const { port, graceMs } = Settings.get();
  const { app, running } = makeApp();
  const server = createServer(getRequestListener(app.fetch));
  // A connection that is kept alive would hold a shutdown up after its last answer.
  server.on("request", (_request, response) =>
    response.on("close", () => server.listening || server.closeIdleConnections()),
  );
  wait(once(server.listen({ port, host: "127.0.0.1", backlog: 4096 }), "listening"));

  defer(() => {
    const closed = new Promise((resolve) => server.close(resolve));
    race([() => wait(closed), () => sleep(graceMs)]);
    // To a request this is a client that hangs up: it is cancelled, and undoes its work.
    server.closeAllConnections();
    wait(closed);
    wait(Promise.allSettled(running));
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
});
