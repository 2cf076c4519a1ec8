// Effection: a handler is a context value whose methods are operations, and an abort is an exception.
// It has no continuation to hand to a handler; `generator` is a task that sends on a channel.
import { createChannel, createContext, run, spawn } from "effection";
import { makeTree } from "../programs/common.mjs";

const State = createContext("state");
const Emit = createContext("emit");
const Read = createContext("read");
const Prime = createContext("prime");
const DONE = new Error("done"); // Made once: nobody would read its stack trace.

function* countToZero() {
  for (let i = yield* State.expect(); i !== 0; i = yield* State.expect()) yield* State.set(i - 1);
  return yield* State.expect();
}

export const countdown = (n) => run(() => State.with(n, countToZero));

function* untilDone(body) {
  try {
    return yield* body;
  } catch (error) {
    if (error !== DONE) throw error;
    return 0;
  }
}

function* product(xs) {
  if (xs === null) return 1;
  if (xs.head === 0) throw DONE;
  return xs.head * (yield* product(xs.tail));
}

export const product_early = (n) =>
  run(function* () {
    let list = null;
    for (let i = 0; i <= 1000; i++) list = { head: i, tail: list };
    let sum = 0;
    for (let i = 0; i < n; i++) sum += yield* untilDone(product(list));
    return sum;
  });

/* eslint-disable require-yield -- An operation is a generator even when it has nothing to wait for. */
function* summing(body) {
  let sum = 0;
  function* emit(value) {
    sum += value;
  }
  yield* Emit.with({ emit }, body);
  return sum;
}

function* range(low, high) {
  const sink = yield* Emit.expect();
  for (let i = low; i <= high; i++) yield* sink.emit(i);
}

export const iterator = (n) => run(() => summing(() => range(0, n)));

function* parse() {
  const input = yield* Read.expect();
  const sink = yield* Emit.expect();
  for (let count = 0; ; ) {
    const char = yield* input.read();
    if (char === 36) count++;
    else if (char === 10) {
      yield* sink.emit(count);
      count = 0;
    } else throw DONE;
  }
}

export function parsing_dollars(n) {
  let line = 0, left = 0;
  function* read() {
    if (line > n) throw DONE;
    if (left-- > 0) return 36;
    left = ++line;
    return 10;
  }
  return run(() => summing(() => untilDone(Read.with({ read }, parse))));
}

function* primes(from, n, sum) {
  const outer = yield* Prime.expect();
  for (let i = from; i < n; i++) {
    if (!(yield* outer.prime(i))) continue;
    const prime = function* (candidate) {
      return candidate % i === 0 ? false : yield* outer.prime(candidate);
    };
    return yield* Prime.with({ prime }, () => primes(i + 1, n, sum + i));
  }
  return sum;
}

function* anyNumber() {
  return true;
}

export const handler_sieve = (n) => run(() => Prime.with({ prime: anyNumber }, () => primes(2, n, 0)));

function* walk(node, channel) {
  if (node === null) return;
  yield* walk(node.left, channel);
  yield* channel.send(node.value);
  yield* walk(node.right, channel);
}

export const generator = (height) =>
  run(function* () {
    const channel = createChannel();
    const values = yield* channel;
    yield* spawn(function* () {
      yield* walk(makeTree(height), channel);
      yield* channel.close();
    });
    let sum = 0;
    for (let step = yield* values.next(); !step.done; step = yield* values.next()) sum += step.value;
    return sum;
  });
