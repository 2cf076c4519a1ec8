// The one-shot programs of ../programs with `function*` by hand: a perform is a `yield`, an effectful call is a
// `yield*`, and each handler is a loop made for its program. A request allocates nothing where one value can say it.
import { makeTree } from "../programs/common.mjs";

const mix = (x, y) => Math.abs(x - 503 * y + 37) % 1009;

export function countdown(n) {
  const GET = undefined; // Any other request is the value to set.
  function* count() {
    for (let i = yield GET; i !== 0; i = yield GET) yield i - 1;
    return yield GET;
  }
  const body = count();
  let state = n;
  let step = body.next();
  while (!step.done) {
    if (step.value !== GET) state = step.value;
    step = body.next(state);
  }
  return step.value;
}

export function product_early(n) {
  function* product(xs) {
    if (xs === null) return 1;
    if (xs.head === 0) return yield 0;
    return xs.head * (yield* product(xs.tail));
  }
  let list = null;
  for (let i = 0; i <= 1000; i++) list = { head: i, tail: list };
  let sum = 0;
  for (let i = 0; i < n; i++) sum += product(list).next().value;
  return sum;
}

export function iterator(n) {
  function* range(low, high) {
    for (let i = low; i <= high; i++) yield i;
  }
  let sum = 0;
  for (const value of range(0, n)) sum += value;
  return sum;
}

export function generator(height) {
  function* walk(node) {
    if (node === null) return;
    yield* walk(node.left);
    yield node.value;
    yield* walk(node.right);
  }
  let sum = 0;
  for (const value of walk(makeTree(height))) sum += value;
  return sum;
}

export function parsing_dollars(n) {
  const READ = -1; // A request from 0 up is a count to emit.
  const STOP = -2;
  function* parse() {
    for (let count = 0; ; ) {
      const char = yield READ;
      if (char === 36) count++;
      else if (char === 10) {
        yield count;
        count = 0;
      } else yield STOP;
    }
  }
  const body = parse();
  let line = 0, left = 0, sum = 0;
  for (let answer; ; ) {
    const request = body.next(answer).value;
    if (request >= 0) sum += request;
    else if (request === STOP || line > n) return sum;
    else if (left === 0) {
      left = ++line;
      answer = 10;
    } else {
      left--;
      answer = 36;
    }
  }
}

export function resume_nontail(n) {
  function* loop(initial) {
    for (let i = n; i > 0; i--) yield i;
    return initial;
  }
  const drive = (body) => {
    const step = body.next();
    return step.done ? step.value : mix(step.value, drive(body));
  };
  let result = 0;
  for (let round = 0; round < 1000; round++) result = drive(loop(result));
  return result;
}

export function handler_sieve(n) {
  function* sift(prime, body) {
    let step = body.next();
    while (!step.done) step = body.next(step.value % prime === 0 ? false : yield step.value);
    return step.value;
  }
  function* primes(from, sum) {
    for (let i = from; i < n; i++) if (yield i) return yield* sift(i, primes(i + 1, sum + i));
    return sum;
  }
  const body = primes(2, 0);
  let step = body.next();
  while (!step.done) step = body.next(true);
  return step.value;
}
