import { effect, handle, perform } from "effc";
import { makeTree } from "./common.mjs";

const Choose = effect("Choose", { choose: "multi" });

const mix = (x, y) => Math.abs(x - 503 * y + 37) % 1009;

export default function run(height) {
  const tree = makeTree(height);
  let state = 0; // Outside the handle, so that resumptions share it.

  function explore(node) {
    if (node === null) return state;
    const next = perform(Choose.choose()) ? node.left : node.right;
    state = mix(state, node.value);
    return mix(node.value, explore(next));
  }

  function paths() {
    return handle(Choose, () => explore(tree), {
      choose: { control: (resume) => resume(true).concat(resume(false)) },
      return: (value) => [value],
    });
  }

  for (let i = 0; i < 10; i++) state = paths().reduce((a, b) => Math.max(a, b));
  return state;
}
