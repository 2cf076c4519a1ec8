// Effect: an operation is a method of a service, a handler provides the service, and an abort is a typed failure.
// `fnUntraced` is what its guide prescribes for hot paths. It has no continuation to hand to a handler.
import { Context, Data, Effect, Ref, Stream } from "effect";
import { makeTree } from "../programs/common.mjs";

const State = Context.Service("State");
const Emit = Context.Service("Emit");
const Read = Context.Service("Read");
const Prime = Context.Service("Prime");
class Done extends Data.TaggedClass("Done") {} // Not a TaggedError, whose stack trace nobody would read.

const countToZero = Effect.gen(function* () {
  const state = yield* State;
  for (let i = yield* Ref.get(state); i !== 0; i = yield* Ref.get(state)) yield* Ref.set(state, i - 1);
  return yield* Ref.get(state);
});

export const countdown = (n) => Effect.runSync(Effect.provideServiceEffect(countToZero, State, Ref.make(n)));

const product = Effect.fnUntraced(function* (xs) {
  if (xs === null) return 1;
  if (xs.head === 0) return yield* Effect.fail(new Done({ result: 0 }));
  return xs.head * (yield* product(xs.tail));
});

const sumProducts = Effect.fnUntraced(function* (n) {
  let list = null;
  for (let i = 0; i <= 1000; i++) list = { head: i, tail: list };
  let sum = 0;
  for (let i = 0; i < n; i++) sum += yield* Effect.catchTag(product(list), "Done", (done) => Effect.succeed(done.result));
  return sum;
});

export const product_early = (n) => Effect.runSync(sumProducts(n));

const summing = Effect.fnUntraced(function* (body) {
  let sum = 0;
  yield* Effect.provideService(body, Emit, { emit: (value) => Effect.sync(() => (sum += value)) });
  return sum;
});

const range = Effect.fnUntraced(function* (low, high) {
  const sink = yield* Emit;
  for (let i = low; i <= high; i++) yield* sink.emit(i);
});

export const iterator = (n) => Effect.runSync(summing(range(0, n)));

const walk = (node) =>
  node === null
    ? Stream.empty
    : Stream.suspend(() => walk(node.left).pipe(Stream.concat(Stream.succeed(node.value)), Stream.concat(walk(node.right))));

export const generator = (height) => Effect.runPromise(Stream.runSum(walk(makeTree(height))));

const parse = Effect.gen(function* () {
  const input = yield* Read;
  const sink = yield* Emit;
  for (let count = 0; ; ) {
    const char = yield* input.read;
    if (char === 36) count++;
    else if (char === 10) {
      yield* sink.emit(count);
      count = 0;
    } else return yield* Effect.fail(new Done());
  }
});

export function parsing_dollars(n) {
  let line = 0, left = 0;
  const read = Effect.suspend(() => {
    if (line > n) return Effect.fail(new Done());
    if (left-- > 0) return Effect.succeed(36);
    left = ++line;
    return Effect.succeed(10);
  });
  const stopped = Effect.catchTag("Done", () => Effect.void);
  return Effect.runSync(parse.pipe(Effect.provideService(Read, { read }), stopped, summing));
}

const primes = Effect.fnUntraced(function* (from, n, sum) {
  const outer = yield* Prime;
  for (let i = from; i < n; i++) {
    if (!(yield* outer.prime(i))) continue;
    const prime = (candidate) => (candidate % i === 0 ? Effect.succeed(false) : outer.prime(candidate));
    return yield* Effect.provideService(primes(i + 1, n, sum + i), Prime, { prime });
  }
  return sum;
});

export const handler_sieve = (n) =>
  Effect.runSync(Effect.provideService(primes(2, n, 0), Prime, { prime: () => Effect.succeed(true) }));
