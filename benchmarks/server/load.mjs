// A client that costs far less than the servers do. It checks the status and the body of every answer.
import { connect } from "node:net";

export const CONNECTIONS = 32;

function exchange(tenant, line, body, status, answer) {
  const text = body ? JSON.stringify(body) : "";
  const head = [`${line} HTTP/1.1`, "host: localhost", `x-tenant: ${tenant}`, `content-length: ${text.length}`];
  return { request: Buffer.from(`${head.join("\r\n")}\r\n\r\n${text}`), status, answer: JSON.stringify(answer) };
}

/** Nine requests that succeed, and one that is refused. */
const mostly = (good, refused) => [...Array(9).fill(good), refused];
const order = (sku) => ({ lines: [{ sku: "tea", quantity: 1 }, { sku, quantity: 2 }] });

const read = (tenant) =>
  mostly(
    exchange(tenant, "GET /orders/7", undefined, 200, { id: "7", tenant, total: 700 }),
    exchange(tenant, "GET /orders/0", undefined, 404, { tag: "NotFound" }),
  );
const place = (tenant) =>
  mostly(
    exchange(tenant, "POST /orders", order("cake"), 201, { id: "1", tenant, total: 1150 }),
    exchange(tenant, "POST /orders", order("urn"), 409, { tag: "OutOfStock" }),
  );
export const SCRIPTS = { read, place, both: (tenant) => [...read(tenant), ...place(tenant)] };

/** Sends `count` requests. Each connection is another tenant, and has one request under way at a time. */
export function load(port, script, count) {
  let left = count;
  const converse = (_, index) =>
    new Promise((resolve, reject) => {
      const exchanges = script(`tenant-${index}`);
      const socket = connect({ port, host: "127.0.0.1", noDelay: true }).setEncoding("latin1");
      let turn = index;
      let received = "";
      function next() {
        received = "";
        if (left-- > 0) return socket.write(exchanges[++turn % exchanges.length].request);
        resolve();
        socket.end();
      }
      socket.on("connect", next).on("error", reject);
      socket.on("close", () => reject(new Error("The server closed a connection")));
      socket.on("data", (text) => {
        received += text;
        const start = received.indexOf("\r\n\r\n") + 4;
        if (start < 4 || received.length - start < Number(/content-length: (\d+)/i.exec(received)?.[1])) return;
        const { status, answer } = exchanges[turn % exchanges.length];
        if (received.startsWith(`HTTP/1.1 ${status}`) && received.slice(start) === answer) next();
        else socket.destroy(new Error(`Expected ${status} ${answer}, and got ${received}`));
      });
    });
  return Promise.all(Array.from({ length: CONNECTIONS }, converse));
}
