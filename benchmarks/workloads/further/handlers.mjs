// The handlers, in a module that performs nothing.
import { handle } from "effc";
import { Clock, Flags, Locale, Metrics, Stock, Syntax, Tenant, Turn } from "./effects.mjs";

export const withStock = (warehouse, body) => handle(Stock, body, warehouse);

const withClock = (body) => handle(Clock, body, { now: () => 1 });
const withFlags = (body) => handle(Flags, body, { isOn: (flag) => flag === "restock" });
const withMetrics = (totals, body) =>
  handle(Metrics, body, {
    count(amount) {
      totals.counted += amount;
    },
  });

/** Five handlers. */
export const withMiddleware = (totals, body) =>
  Tenant.provide("acme", () => Locale.provide("en", () => withClock(() => withFlags(() => withMetrics(totals, body)))));

export function roundRobin(tasks) {
  let ready = [];
  for (const task of tasks) {
    handle(Turn, task, {
      pass: {
        control(resume) {
          ready.push(resume);
        },
      },
    });
  }
  while (ready.length > 0) {
    const round = ready;
    ready = [];
    for (const resume of round) resume();
  }
}

/** The body's result, or minus the position of the mistake. */
export const orPosition = (body) => handle(Syntax, body, { reject: { abort: (position) => -position } });
