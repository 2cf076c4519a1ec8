// The functions that perform, in a module that knows no handler.
import { perform } from "effc";
import { choose, fail, parser, wait } from "effc/std";
import { isSafe } from "./data.mjs";
import { BadField, Board, CurrentUser, Logger, Pricing, Steps } from "./effects.mjs";

const costOfLine = (line) => perform(Pricing.priceOf(line.sku)) * line.count;

export function costOfOrder(order) {
  let net = 0;
  for (const line of order.lines) net += costOfLine(line);
  return net + perform(Pricing.taxOn(net));
}

export function respond(order) {
  perform(Logger.info(CurrentUser.get().name));
  return costOfOrder(order);
}

const checkPositive = (value, field) => (value > 0 ? value : BadField.raise(field));
const checkLine = (line) => ({ sku: checkPositive(line.sku, "sku"), count: checkPositive(line.count, "count") });
export const checkOrder = (order) => order.lines.map(checkLine).length;

export function collatz(n) {
  for (; n !== 1; n = n % 2 === 0 ? n / 2 : 3 * n + 1) Steps.set(Steps.get() + 1);
}

export function placeQueens(size, column) {
  if (column === 0) return null;
  const placed = placeQueens(size, column - 1);
  const row = perform(Board.pickRow(size));
  return isSafe(row, placed) ? { head: row, tail: placed } : perform(Board.giveUp());
}

export function chooseQueens(rows) {
  let placed = null;
  for (let column = 0; column < rows.length; column++) {
    const row = choose(rows);
    if (!isSafe(row, placed)) fail();
    placed = { head: row, tail: placed };
  }
  return placed;
}

export function inOrder(node, emit) {
  if (node === null) return;
  inOrder(node.left, emit);
  emit(node.value);
  inOrder(node.right, emit);
}

function stand(self, frames) {
  for (let i = 0; i < frames; i++) self.yield(0);
}

function advance(self, steps) {
  for (let i = 0; i < steps; i++) self.yield(1);
}

export function patrol(id, self) {
  for (;;) {
    advance(self, 3 + (id % 5));
    stand(self, 2);
  }
}

const fetchRow = (database, key) => wait(database.get(key));
const fetchProfile = (database, key) => fetchRow(database, key) + fetchRow(database, key + 1);
export const renderPage = (database, key) => fetchProfile(database, key) & 255;

const { either, many, token } = parser;

const term = () =>
  either(
    () => Number(token(/\d+/)),
    () => {
      token("(");
      const value = expression();
      token(")");
      return value;
    },
  );

export const expression = () => {
  const first = term();
  return many(() => (token("+"), term())).reduce((a, b) => a + b, first);
};
