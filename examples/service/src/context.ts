// What any function of the service may ask for, or fail with, without an argument for it.
import { failure, reader } from "effc/std";

export interface Caller {
  requestId: string;
  tenant: string;
}
export const Caller = reader<Caller>("Caller");

/** The ways in which a request is expected to fail. Anything else is an exception. */
export type Refusal =
  | { tag: "Invalid"; reason: string }
  | { tag: "NotFound" }
  | { tag: "OutOfStock"; sku: string }
  | { tag: "Declined" }
  | { tag: "GatewayDown" };
export const Refused = failure<Refusal>("Refused");

export type Log = (message: string, error: unknown) => void;
export const Log = reader<Log>("Log", () => console.error);

export interface Settings {
  port: number;
  /** Without it, the database is embedded and in memory. */
  databaseUrl?: string;
  /** Without it, payments go to a mock on loopback. */
  gatewayUrl?: string;
  /** How long one call to the gateway may take. */
  gatewayTimeoutMs: number;
  /** The share of each delay between those calls that is left to chance. */
  jitter: number;
  /** How long a shutdown lets requests go on before it cancels them. */
  graceMs: number;
}
export const DEFAULTS: Settings = { port: 8080, gatewayTimeoutMs: 2000, jitter: 0.5, graceMs: 10_000 };
export const Settings = reader<Settings>("Settings", () => DEFAULTS);
