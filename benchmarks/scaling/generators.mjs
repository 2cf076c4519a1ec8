// `depth_control` with `function*` by hand: each resumption passes down the whole chain of `yield*`.
function* ticksBelow(depth, count) {
  if (depth > 1) return Math.abs(yield* ticksBelow(depth - 1, count));
  let sum = 0;
  for (let i = 0; i < count; i++) sum += yield;
  return sum;
}

export function depth_control(size, count) {
  const body = ticksBelow(size, count);
  let step = body.next();
  while (!step.done) step = body.next(1);
  return step.value / count;
}
