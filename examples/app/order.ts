import { effect, perform, type Op } from "effc";

export interface Waiter {
  ask(question: string, choices: string[]): Op<string>;
}

export const Waiter = effect<Waiter>("Waiter", { ask: "multi" });

const choose = (question: string, ...choices: string[]): string => perform(Waiter.ask(question, choices));

export function order(): string {
  const size = choose("Size?", "small", "large");
  const drink = choose("Drink?", "tea", "coffee");
  if (drink === "gravel") throw new RangeError("That is not on the menu.");
  return `${size} ${drink}`;
}
