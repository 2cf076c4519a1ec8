// The programs of ../programs as one writes them with no effect system. Every ratio is against these.

const mix = (x, y) => Math.abs(x - 503 * y + 37) % 1009;

function makeTree(height) {
  if (height === 0) return null;
  const child = makeTree(height - 1);
  return { left: child, value: height, right: child };
}

export function countdown(n) {
  const state = { value: n, get() { return this.value; }, set(value) { this.value = value; } };
  for (let i = state.get(); i !== 0; i = state.get()) state.set(i - 1);
  return state.get();
}

export function fibonacci_recursive(n) {
  return n < 2 ? 1 : fibonacci_recursive(n - 1) + fibonacci_recursive(n - 2);
}

export function product_early(n) {
  let list = null;
  for (let i = 0; i <= 1000; i++) list = { head: i, tail: list };
  const product = (xs) => {
    if (xs === null) return 1;
    if (xs.head === 0) return undefined;
    const rest = product(xs.tail);
    return rest === undefined ? undefined : xs.head * rest;
  };
  let sum = 0;
  for (let i = 0; i < n; i++) sum += product(list) ?? 0;
  return sum;
}

export function iterator(n) {
  const range = (low, high, sink) => { for (let i = low; i <= high; i++) sink.emit(i); };
  const total = { sum: 0, emit(value) { this.sum += value; } };
  range(0, n, total);
  return total.sum;
}

export function nqueens(size) {
  const safe = (queen, placed) => {
    for (let gap = 1; placed !== null; placed = placed.tail, gap++) {
      const other = placed.head;
      if (queen === other || queen === other + gap || queen === other - gap) return false;
    }
    return true;
  };
  const place = (column, placed) => {
    if (column === 0) return 1;
    let count = 0;
    for (let row = 1; row <= size; row++) if (safe(row, placed)) count += place(column - 1, { head: row, tail: placed });
    return count;
  };
  return place(size, null);
}

export function generator(height) {
  function* walk(node) {
    const pending = [];
    while (node !== null || pending.length > 0) {
      for (; node !== null; node = node.left) pending.push(node);
      node = pending.pop();
      yield node.value;
      node = node.right;
    }
  }
  let sum = 0;
  for (const value of walk(makeTree(height))) sum += value;
  return sum;
}

export function tree_explore(height) {
  const tree = makeTree(height);
  let state = 0;
  const explore = (node, finish) => {
    if (node === null) return [finish(state)];
    const descend = (child) => {
      state = mix(state, node.value);
      return explore(child, (below) => finish(mix(node.value, below)));
    };
    return descend(node.left).concat(descend(node.right));
  };
  for (let i = 0; i < 10; i++) state = explore(tree, (x) => x).reduce((a, b) => Math.max(a, b));
  return state;
}

export function triples(n) {
  const MOD = 1000000007;
  const choice = (top, next) => (top < 1 ? 0 : (next(top) + choice(top - 1, next)) % MOD);
  return choice(n, (a) => choice(a - 1, (b) => choice(b - 1, (c) =>
    a + b + c === n ? (53 * a + 2809 * b + 148877 * c) % MOD : 0)));
}

export function parsing_dollars(n) {
  const STOP = {};
  let line = 0, left = 0, sum = 0;
  const read = () => {
    if (line > n) throw STOP;
    if (left === 0) { left = ++line; return 10; }
    left--;
    return 36;
  };
  const parse = (next, emit) => {
    for (let count = 0; ; ) {
      const char = next();
      if (char === 36) count++;
      else if (char === 10) { emit(count); count = 0; }
      else throw STOP;
    }
  };
  try {
    parse(read, (count) => { sum += count; });
  } catch (thrown) {
    if (thrown !== STOP) throw thrown;
  }
  return sum;
}

export function resume_nontail(n) {
  const loop = (i, initial) => (i === 0 ? initial : mix(i, loop(i - 1, initial)));
  let result = 0;
  for (let round = 0; round < 1000; round++) result = loop(n, result);
  return result;
}

export function handler_sieve(n) {
  let isPrime = () => true;
  let sum = 0;
  for (let i = 2; i < n; i++) {
    if (!isPrime(i)) continue;
    const outer = isPrime;
    isPrime = (candidate) => (candidate % i === 0 ? false : outer(candidate));
    sum += i;
  }
  return sum;
}
