// redux-saga, run with `runSaga` and no Redux store: `select` and `put` reach the state, the context holds services,
// and an abort is an exception. Sagas call each other by `yield*`, the faster of the two ways in its docs.
import { channel, END, runSaga } from "redux-saga";
import { call, fork, getContext, put, select, setContext, takeMaybe } from "redux-saga/effects";
import { makeTree } from "../programs/common.mjs";

const DONE = new Error("done"); // Made once: nobody would read its stack trace.
const start = (environment, saga, ...args) => runSaga(environment, saga, ...args).toPromise();

function* countToZero() {
  for (let i = yield select(); i !== 0; i = yield select()) yield put({ type: "set", value: i - 1 });
  return yield select();
}

export function countdown(n) {
  let state = n;
  return start({ getState: () => state, dispatch: (action) => (state = action.value) }, countToZero);
}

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

function* sumProducts(n) {
  let list = null;
  for (let i = 0; i <= 1000; i++) list = { head: i, tail: list };
  let sum = 0;
  for (let i = 0; i < n; i++) sum += yield* untilDone(product(list));
  return sum;
}

export const product_early = (n) => start({}, sumProducts, n);

async function summing(context, saga, ...args) {
  let sum = 0;
  await start({ context, dispatch: (action) => (sum += action.value) }, saga, ...args);
  return sum;
}

function* range(low, high) {
  for (let i = low; i <= high; i++) yield put({ type: "emit", value: i });
}

export const iterator = (n) => summing({}, range, 0, n);

function* parse() {
  const read = yield getContext("read");
  for (let count = 0; ; ) {
    const char = yield call(read);
    if (char === 36) count++;
    else if (char === 10) {
      yield put({ type: "emit", value: count });
      count = 0;
    } else throw DONE;
  }
}

export function parsing_dollars(n) {
  let line = 0, left = 0;
  const read = () => {
    if (line > n) throw DONE;
    if (left-- > 0) return 36;
    left = ++line;
    return 10;
  };
  return summing({ read }, untilDone, parse());
}

function* primes(n) {
  let sum = 0;
  for (let i = 2; i < n; i++) {
    const outer = yield getContext("prime");
    if (!(yield call(outer, i))) continue;
    yield setContext({ prime: (candidate) => (candidate % i === 0 ? false : outer(candidate)) });
    sum += i;
  }
  return sum;
}

export const handler_sieve = (n) => start({ context: { prime: () => true } }, primes, n);

function* walk(node, values) {
  if (node === null) return;
  yield* walk(node.left, values);
  yield put(values, node.value);
  yield* walk(node.right, values);
}

function* produce(tree, values) {
  yield* walk(tree, values);
  yield put(values, END);
}

function* sumTree(height) {
  const values = yield call(channel);
  yield fork(produce, makeTree(height), values);
  let sum = 0;
  for (let value = yield takeMaybe(values); value !== END; value = yield takeMaybe(values)) sum += value;
  return sum;
}

export const generator = (height) => start({}, sumTree, height);
