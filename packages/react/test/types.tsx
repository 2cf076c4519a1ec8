import { effect, type Op } from "effc";
import { Handlers, type Task, useHandled, useTask } from "effc/react";
import { chain, failure, reader, service, withServices } from "effc/std";

interface Ask { ask(question: string): Op<number> }
interface Pick { pick<T>(among: T[]): Op<T> }
const Ask = effect<Ask>("Ask", { ask: "once" });
const Pick = effect<Pick>("Pick", { pick: "multi" });
const User = reader<string>("User");
const Failed = failure<string>("Failed");
const Api = service("Api", () => ({ version: 1 }));

class Asker {
  answer = 1;
  ask() { return this.answer; }
}

export const accepted = [
  <Handlers effect={Ask} clauses={{ ask: (question) => question.length }} />,
  <Handlers effect={Ask} clauses={new Asker()} deps={[1]}>text</Handlers>,
  <Handlers effect={Ask} clauses={{ ask: { abort: (question) => console.log(question.length) } }} />,
  <Handlers effect={Ask} clauses={{ ask: { control: (resume, question) => resume(question.length) } }} />,
  <Handlers effect={Ask} clauses={{ ask: { control: (resume) => void setTimeout(() => resume(1)) } }} />,
  <Handlers effect={[Ask, Pick]} clauses={{ ask: () => 1, pick: (among) => among[0] }} />,
  <Handlers with={withServices} />,
  <Handlers with={chain(User.as("Ada"), Api.as({ version: 2 }))} />,
  <Handlers with={(body) => Failed.catch(body, (error) => console.log(error.length))} />,
];

export const rejected = [
  // @ts-expect-error: a clause is missing
  <Handlers effect={[Ask, Pick]} clauses={{ ask: () => 1 }} />,
  // @ts-expect-error: the answer is a number
  <Handlers effect={Ask} clauses={{ ask: () => "one" }} />,
  // @ts-expect-error: and so is what resumes
  <Handlers effect={Ask} clauses={{ ask: { control: (resume) => resume("one") } }} />,
  // @ts-expect-error: the callback may not give a number
  <Handlers effect={Ask} clauses={{ ask: { abort: () => 1 } }} />,
  // @ts-expect-error: nor may a return clause change what it gives
  <Handlers effect={Ask} clauses={{ ask: () => 1, return: () => 1 }} />,
  // @ts-expect-error: attempt would hide the failure in the callback's result
  <Handlers with={Failed.attempt} />,
  // @ts-expect-error: it takes one form or the other
  <Handlers effect={Ask} clauses={{ ask: () => 1 }} with={withServices} />,
  // @ts-expect-error: it takes at least one
  <Handlers />,
];

export function useThemAll() {
  const length = useHandled((text: string) => text.length);
  length("a") satisfies number | undefined;
  // @ts-expect-error: a provider may end the call
  length("a") satisfies number;
  // @ts-expect-error: the arguments are those of the callback
  length(1);
  const task: Task<number> = useTask(async () => 1, []);
  if (task.status === "done") task.value satisfies number;
  // @ts-expect-error: it may still be running
  task.value satisfies number;
}
