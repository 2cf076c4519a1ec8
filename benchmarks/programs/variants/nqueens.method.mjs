// nqueens, with `place` as a method.
import { effect, handle, perform } from "effc";

const Search = effect("Search", { pick: "multi", fail: "once" });

function safe(queen, placed) {
  for (let gap = 1; placed !== null; placed = placed.tail, gap++) {
    const other = placed.head;
    if (queen === other || queen === other + gap || queen === other - gap) return false;
  }
  return true;
}

class Solver {
  place(size, column) {
    if (column === 0) return null;
    const placed = this.place(size, column - 1);
    const queen = perform(Search.pick(size));
    return safe(queen, placed) ? { head: queen, tail: placed } : perform(Search.fail());
  }
}

export default function run(n) {
  return handle(Search, () => new Solver().place(n, n), {
    pick: {
      control(resume, size) {
        let count = 0;
        for (let row = 1; row <= size; row++) count += resume(row);
        return count;
      },
    },
    fail: { abort: () => 0 },
    return: () => 1,
  });
}
