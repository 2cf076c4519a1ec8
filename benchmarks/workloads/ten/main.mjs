// The ten programs with effc. Each puts the logic of one module under the handlers of another, or of effc/std.
import { coroutine, iterate, parser, runAsync, search as searches } from "effc/std";
import { database, GUARDS, listOf, makeFormula, makeTree, orders } from "./data.mjs";
import { priceList, rowsUpTo, TAX_RATE, visitor } from "./data.mjs";
import { BadField, CurrentUser, Steps } from "./effects.mjs";
import { countBoards, PriceBook, withLogger, withPricing } from "./handlers.mjs";
import { checkOrder, chooseQueens, collatz, costOfOrder, expression } from "./logic.mjs";
import { inOrder, patrol, placeQueens, renderPage, respond } from "./logic.mjs";

export const services = (n) =>
  withPricing(new PriceBook(priceList, TAX_RATE), () => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum = (sum + costOfOrder(orders[i & 255])) | 0;
    return sum;
  });

export function requests(n) {
  const book = new PriceBook(priceList, TAX_RATE);
  const written = { characters: 0 };
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const cost = CurrentUser.provide(visitor, () =>
      withLogger(written, () => withPricing(book, () => respond(orders[i & 255]))),
    );
    sum = (sum + cost) | 0;
  }
  return sum + written.characters;
}

export function validation(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const checked = BadField.attempt(() => checkOrder(orders[i & 255]));
    sum += checked.ok ? checked.value : checked.error.length;
  }
  return sum;
}

export const counter = (n) =>
  Steps.run(0, () => {
    for (let i = 0; i < n; i++) collatz(1 + (i & 1023));
  })[1];

export const queens = (size) => countBoards(() => placeQueens(size, size));

export const search = (size) => searches.all(() => chooseQueens(rowsUpTo(size))).length;

export function walk(height) {
  let sum = 0;
  for (const value of iterate((emit) => inOrder(makeTree(height), emit))) sum += value;
  return sum;
}

export function entities(frames) {
  const guards = listOf(GUARDS, (id) => coroutine.create((_, self) => patrol(id, self)));
  let steps = 0;
  for (let frame = 0; frame < frames; frame++) for (const guard of guards) steps += guard.resume().value;
  return steps;
}

export const waiting = (n) =>
  runAsync(() => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += renderPage(database, i);
    return sum;
  });

export function parsing(n) {
  const text = makeFormula();
  let sum = 0;
  for (let i = 0; i < n; i++) sum += parser.parse(text, expression).value;
  return sum;
}
