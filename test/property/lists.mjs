// The steps of the higher-order methods of arrays, for the interpreter. print-nodes.mjs shows the callback of each.
// `keep` gives what one answer adds to the result. `stop` gives the result in a list, if that answer ends the walk.
const isOdd = (n) => n % 2 === 1;
const finding = { visitsHoles: true, stop: (answer, item) => isOdd(answer) && [item], otherwise: 0 };

export const WALKS = {
  map: { keep: (answer) => [answer] },
  from: { keep: (answer) => [answer], visitsHoles: true, live: true },
  flatMap: { keep: (answer, item, list) => (isOdd(answer) ? Object.values(list) : [item]) },
  filter: { keep: (answer, item) => (isOdd(answer) ? [item] : []) },
  forEach: { otherwise: 0 },
  some: { stop: (answer) => isOdd(answer) && [1], otherwise: 0 },
  every: { stop: (answer) => !isOdd(answer) && [0], otherwise: 1 },
  find: finding,
  findLast: { ...finding, backwards: true },
  findIndex: { visitsHoles: true, stop: (answer, _item, index) => isOdd(answer) && [index], otherwise: -1 },
};

export const digest = (numbers) => numbers.reduce((sum, n) => (sum * 3 + n + 1) % 1009, 0);
