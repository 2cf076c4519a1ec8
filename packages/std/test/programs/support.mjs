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

/** Gives a function that draws whole numbers below a limit, the same ones for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Settles after the promise reactions that are due, and the host's reports of rejections. */
export const tick = (value) => new Promise((resolve) => setTimeout(resolve, 0, value));

/** What `body` throws. Unlike `assert.throws`, it lets `body` wait. */
export function errorOf(body) {
  try {
    body();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
