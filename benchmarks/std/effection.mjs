import { peer } from "./peers.mjs";

const { action, all, createChannel, run, spawn } = await peer("effection");

/** It has no operation that only yields. An action that resolves at once goes to the back of its queue too. */
const pause = () =>
  action((resolve) => {
    resolve();
    return () => {};
  });

export async function switching(n) {
  let turns = 0;
  function* player() {
    for (let i = 0; i < n / 2; i++) {
      turns++;
      yield* pause();
    }
  }
  await run(() => all([player(), player()]));
  return turns;
}

/** Its channels have no capacity: a sender never waits. */
export const sending = (n) =>
  run(function* () {
    const numbers = createChannel();
    const subscription = yield* numbers;
    yield* spawn(function* () {
      for (let i = 0; i < n; i++) yield* numbers.send(i);
    });
    let sum = 0;
    for (let i = 0; i < n; i++) sum += (yield* subscription.next()).value;
    return sum;
  });
