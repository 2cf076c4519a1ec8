// Eight queens: backtracking in direct style.
import { effect, handle, perform, type Op } from "effc";

interface Search {
  pick(size: number): Op<number>;
  fail(): Op<never>;
}
const Search = effect<Search>("Search", {
  pick: "multi",
  fail: "once",
});

function place(size: number) {
  let rows: number[] = [];
  while (rows.length < size) {
    const row = perform(Search.pick(size));
    const attacks = (other: number, column: number) =>
      other === row ||
      Math.abs(other - row) === rows.length - column;
    if (rows.some(attacks)) perform(Search.fail());
    rows = [...rows, row];
  }
  return rows;
}

const boards = handle(Search, () => [place(8)], {
  pick: {
    control(resume, size) {
      const found: number[][] = [];
      for (let row = 0; row < size; row++) found.push(...resume(row));
      return found;
    },
  },
  fail: { abort: () => [] },
});

console.log(boards.length, "solutions; the first:");
for (const row of boards[0]) {
  console.log(". ".repeat(row) + "Q" + " .".repeat(7 - row));
}
