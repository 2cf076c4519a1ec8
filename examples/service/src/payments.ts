import { span } from "effc/otel";
import { acquire, backoff, retry, service, signal, type StdError, timeout, wait } from "effc/std";
import { Caller, Refused, Settings } from "./context.ts";
import { startMockGateway } from "./mock-gateway.ts";

/** Both calls may be repeated: the gateway acts once for each order, and never charges one that it has refunded. */
export interface Gateway {
  charge(order: string, amount: number): Promise<"charged" | "declined">;
  refund(order: string): Promise<unknown>;
}

/** The gateway could not be reached, or said that it is in trouble. */
export class GatewayError extends Error {}

const startMock = () =>
  acquire(
    () => wait(startMockGateway()),
    (mock) => wait(mock.close()),
  );

export const Gateway = service<Gateway>("Gateway", () => {
  const url = Settings.get().gatewayUrl ?? startMock().url;
  async function post(path: string, fields: object): Promise<"charged" | "declined"> {
    const body = JSON.stringify({ ...Caller.get(), ...fields });
    try {
      // The signal closes the socket when the call times out, or when our own client hangs up.
      const response = await fetch(url + path, { method: "POST", body, signal: signal() });
      const text = await response.text();
      if (response.ok) return "charged";
      if (response.status === 402) return "declined";
      throw new Error(`Status ${response.status}: ${text}`);
    } catch (cause) {
      throw new GatewayError(`POST ${path} failed`, { cause });
    }
  }
  return {
    charge: (order, amount) => post("/charges", { order, amount }),
    refund: (order) => post("/refunds", { order }),
  };
});

const isPassing = (error: unknown) => error instanceof GatewayError || (error as StdError).code === "EFFC_TIMEOUT";

function insist<A>(attempts: number, call: () => Promise<A>): A {
  const { gatewayTimeoutMs, jitter } = Settings.get();
  const delay = backoff({ base: 100, factor: 2, max: 2000, jitter });
  return retry(() => timeout(gatewayTimeoutMs, call), { attempts, delay, when: isPassing });
}

export function charge(order: string, amount: number): void {
  span("charge", () => {
    try {
      if (insist(3, () => Gateway.get().charge(order, amount)) === "declined") Refused.raise({ tag: "Declined" });
    } catch (error) {
      if (isPassing(error)) Refused.raise({ tag: "GatewayDown" });
      throw error;
    }
  });
}

export function refund(order: string): void {
  span("refund", () => insist(10, () => Gateway.get().refund(order)));
}
