import { test } from "node:test";
import { runAsync, virtualClock } from "effc/std";

/** A case that resumes more than once, which the generator backend cannot. */
export const multiShot = process.env.EFFC_BACKEND === "generator" ? test.skip : test;

export const simulate = (body, options) => runAsync(body, { clock: virtualClock(), ...options });

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

export function boom(message = "boom") {
  throw new Error(message);
}

/** Runs `body`, and notes `label` in `log` however that ends. */
export function noting(log, label, body) {
  try {
    return body();
  } finally {
    log.push(label);
  }
}

/** What `body` throws. Unlike `assert.throws`, it lets `body` wait. */
export function errorOf(body) {
  try {
    body();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
