// A stand-in for a payment provider, on loopback. It uses nothing of effc.
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

export interface Charge {
  order: string;
  amount: number;
  requestId: string;
  tenant: string;
}

/** One that stalls takes the money and never answers, which is the worst that a gateway can do. */
export type Behaviour = "accept" | "decline" | "stall" | "fail";

const declineLarge = ({ amount }: Charge): Behaviour => (amount > 20_000 ? "decline" : "accept");

export async function startMockGateway(decide = declineLarge) {
  const charges = new Map<string, Charge>();
  const refunded = new Set<string>();

  async function statusFor(request: IncomingMessage): Promise<number | undefined> {
    const charge = (await json(request)) as Charge;
    if (request.url === "/refunds") {
      refunded.add(charge.order);
      charges.delete(charge.order);
      return 200;
    }
    const behaviour = refunded.has(charge.order) ? "decline" : decide(charge);
    if (behaviour === "accept" || behaviour === "stall") charges.set(charge.order, charge);
    return { accept: 200, decline: 402, fail: 503, stall: undefined }[behaviour];
  }

  const server = createServer((request, response) => {
    statusFor(request).then(
      (status) => status && response.writeHead(status).end(),
      () => response.writeHead(400).end(),
    );
  });
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 4096 }), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    charges,
    close: () => new Promise((closed) => server.close(closed).closeAllConnections()),
  };
}
