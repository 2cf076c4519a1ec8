import { peer } from "./peers.mjs";

const { Effect, Queue } = await peer("effect");

export async function switching(n) {
  let turns = 0;
  const player = Effect.gen(function* () {
    for (let i = 0; i < n / 2; i++) {
      turns++;
      yield* Effect.yieldNow;
    }
  });
  await Effect.runPromise(Effect.all([player, player], { concurrency: 2 }));
  return turns;
}

const pass = Effect.fnUntraced(function* (n, capacity) {
  const numbers = yield* Queue.bounded(capacity);
  yield* Effect.forkChild(
    Effect.gen(function* () {
      for (let i = 0; i < n; i++) yield* Queue.offer(numbers, i);
    }),
  );
  let sum = 0;
  for (let i = 0; i < n; i++) sum += yield* Queue.take(numbers);
  return sum;
});

export const sending = (n, capacity) => Effect.runPromise(pass(n, capacity));
