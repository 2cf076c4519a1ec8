import { handle } from "effc";
import { order, Waiter } from "./order.ts";

/** Gives these answers in turn, and writes down the conversation. */
export const transcript = (...answers: string[]): string =>
  handle(Waiter, order, {
    ask: { control: (resume, question) => `${question} ${answers[0]}. ${resume(answers.shift()!)}` },
  });

/** Gives every answer to every question. Resuming more than once takes the CPS backend. */
export const menu = (): string[] =>
  handle(Waiter, () => [order()], {
    ask: { control: (resume, _question, choices) => choices.flatMap((choice) => resume(choice)) },
  });
