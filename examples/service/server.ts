import { createServer, type IncomingMessage, type Server } from "node:http";
import { type Clock, runAsync, wait } from "effc/std";
import { follow, Refused, shorten, Store } from "./links.ts";

type Reply = { status: number; body?: string; headers?: Record<string, string> };

async function bodyOf(request: IncomingMessage): Promise<string | undefined> {
  let body = "";
  for await (const chunk of request.setEncoding("utf8")) if (body.length <= 2000) body += chunk;
  return body.length <= 2000 ? body : undefined;
}

function route(request: IncomingMessage): Reply {
  const name = request.url!.slice(1);
  if (request.method === "GET") return { status: 302, headers: { location: follow(name) } };
  if (request.method !== "PUT") return { status: 405, headers: { allow: "GET, PUT" } };
  const url = wait(bodyOf(request)) ?? Refused.raise({ status: 413, reason: "That address is too long." });
  return { status: 201, body: `Expires ${new Date(shorten(name, url).expires).toISOString()}` };
}

/** Each request is a run of its own, which is cancelled if the client goes away. */
export const linkServer = (store: Store, clock?: Clock): Server =>
  createServer((request, response) => {
    const gone = new AbortController();
    response.on("close", () => gone.abort());
    const answer = (): Reply =>
      Refused.catch(
        () => route(request),
        ({ status, reason }) => ({ status, body: reason }),
      );
    void runAsync(() => Store.provide(store, answer), { clock, signal: gone.signal })
      .catch((error: unknown): Reply => {
        if (!gone.signal.aborted) console.error(error);
        return { status: 503, body: "Try again later." };
      })
      .then(({ status, body, headers }) => response.writeHead(status, headers).end(body));
  });
