import { effect, handle, perform } from "effc";
import { makeTree } from "./common.mjs";

const Yield = effect("Yield", { yield: "once" });

function walk(node) {
  if (node === null) return;
  walk(node.left);
  perform(Yield.yield(node.value));
  walk(node.right);
}

function generate(body) {
  return handle(Yield, body, {
    yield: { control: (resume, value) => ({ value, next: resume }) },
    return: () => null,
  });
}

export default function run(height) {
  const tree = makeTree(height);
  let sum = 0;
  for (let step = generate(() => walk(tree)); step !== null; step = step.next()) sum += step.value;
  return sum;
}
