// Section 1 of the contract as a user writes it, with no cast, and the type that each expression must have.
import { bindHandlers, effect, EffectError, handle, handleAsync, handleShallow, mask, perform, type Op } from "effc";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): { is<Expected>(proof: Same<Actual, Expected>): void };

interface Amb { flip(): Op<boolean>; fail(): Op<never> }
interface Counter { get(): Op<number>; add(n: number, note?: string): Op<void> }
interface Choice { choose<T>(options: T[]): Op<T> }
export const Amb = effect<Amb>("Amb", { flip: "multi", fail: "once" });
export const Counter = effect<Counter>("Counter", { get: "once", add: "once" }, { get: () => 0 });
export const Choice = effect<Choice>("Choice", { choose: "multi" });

const toss = () => (perform(Amb.flip()) ? "heads" : "tails");
const count = () => perform(Counter.get());

typeOf(Counter.get()).is<Op<number>>(true);
typeOf(count()).is<number>(true);
typeOf(perform(Choice.choose(["a", "b"]))).is<string>(true);
typeOf(perform(Choice.choose([{ n: 1 }]))).is<{ n: number }>(true);
typeOf(count() > 0 ? count() : perform(Amb.fail())).is<number>(true);

typeOf(handle(Amb, () => [[1, 2].map(toss).join("-")], {
  flip: { control: (resume) => [...resume(true), ...resume(false)] },
  fail: { abort: () => [] },
})).is<string[]>(true);

typeOf(handle(Counter, count, { get: () => 1, add: (n, note) => typeOf([n, note] as const).is<readonly [number, string | undefined]>(true) })).is<number>(true);
typeOf(handle(Counter, count, { get: () => 1, add() {}, return: (n) => n.toFixed() })).is<string>(true);
typeOf(handle(Counter, count, { n: 0, get() { return this.n; }, add(n) { this.n += n; } })).is<number>(true);
typeOf(handle(Amb, count, { flip: () => true, fail: { abort: () => null } })).is<number | null>(true);

typeOf(handle(Amb, count, {
  flip: { control: (resume) => [...resume(true), ...resume(false)] },
  fail: { abort: () => [] },
  return: (n) => [n],
})).is<number[]>(true);

typeOf(handle(Choice, count, { choose: (options) => options[0] })).is<number>(true);
typeOf(handle(Choice, () => [count()], {
  choose: { control: (resume, options) => options.flatMap((option) => resume(option)) },
})).is<number[]>(true);

class Tally {
  #n = 0;
  get() { return this.#n; }
  add(n: number) { this.#n += n; }
}
typeOf(handle(Counter, (counter) => perform(counter.get()), new Tally())).is<number>(true);

typeOf(handle([Amb, Counter], (amb, counter) => [perform(amb.flip()), perform(counter.get())] as const, {
  flip: () => true,
  fail() { throw new Error("no"); },
  get: () => 1,
  add() {},
})).is<readonly [boolean, number]>(true);

handle(Counter, count, {
  get: { control: (resume) => resume.throw(new Error("no")) },
  add: { control: (resume, n) => (n > 0 ? resume() : (resume.discard(), 0)) },
});

export const counting = <A,>(n: number, body: () => A): [A, number] => handleShallow(Counter, body, {
  get: { control: (resume) => counting(n, () => resume(n)) },
  add: { control: (resume, more) => counting(n + more, () => resume()) },
  return: (value): [A, number] => [value, n],
});

export const every = <A,>(body: () => A): A[] => handle(Amb, body, {
  flip: { control: (resume) => [...resume(true), ...resume(false)] },
  fail: { abort: () => [] },
  return: (value) => [value],
});

typeOf(mask(Counter, count)).is<number>(true);
typeOf(bindHandlers((n: number) => n > count())).is<(n: number) => boolean>(true);
typeOf(handleAsync(Counter, async () => count(), {
  get: { control: async (resume) => 1 + (await resume(1)) },
  add: { abort: async (n) => n },
})).is<Promise<number>>(true);

export const isUnhandled = (error: unknown) => error instanceof EffectError && error.code === "EFFC_UNHANDLED";
