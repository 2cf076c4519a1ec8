// Each mistake must be an error on its own line: an unused `@ts-expect-error` is an error too.
import { effect, handle, handleAsync, mask, perform, type Op } from "effc";
import { Amb, Choice, Counter } from "./accepted.mjs";

const count = () => perform(Counter.get());
const add = () => {};
declare function use<T>(value: T): void;

// @ts-expect-error a missing clause
handle(Counter, count, { get: () => 1 });
// @ts-expect-error a missing clause of the second effect
handle([Counter, Choice], count, { get: () => 1, add });
// @ts-expect-error a missing clause under handleAsync
handleAsync(Counter, async () => count(), { add });
// @ts-expect-error a misspelt kind of clause
handle(Counter, count, { get: { contrl: () => 1 }, add });
// @ts-expect-error two kinds at once
handle(Counter, count, { get: { control: () => 1, abort: () => 1 }, add });

// @ts-expect-error a wrong argument
perform(Counter.add("1"));
// @ts-expect-error a missing argument
perform(Counter.add());
// @ts-expect-error a wrong argument to a capability
handle(Counter, (counter) => perform(counter.add("1")), { get: () => 1, add });
// @ts-expect-error a clause that expects another argument
handle(Counter, count, { get: () => 1, add: (n: string) => use(n) });
// @ts-expect-error an operation that does not exist
perform(Counter.reset());

// @ts-expect-error a wrong answer
handle(Counter, count, { get: () => "1", add });
// @ts-expect-error a wrong answer to resume
handle(Counter, count, { get: { control: (resume) => resume("1") }, add });
// @ts-expect-error no answer to resume
handle(Counter, count, { get: { control: (resume) => resume() }, add });
// @ts-expect-error an answer to an operation that has none
handle(Amb, count, { flip: () => true, fail: () => 1 });
// @ts-expect-error a wrong default
effect<{ get(): Op<number> }>("Get", { get: "once" }, { get: () => "1" });
// @ts-expect-error a wrong use of the answer
use<string>(perform(Choice.choose([1, 2])));
// @ts-expect-error a return clause that expects another result
handle(Counter, count, { get: () => 1, add, return: (text: string) => text });
// @ts-expect-error a result that leaves out the abort's
use<number>(handle(Counter, count, { get: { abort: () => "left" }, add }));
// @ts-expect-error a promise taken for its result
use<number>(handleAsync(Counter, async () => count(), { get: () => 1, add }));

// @ts-expect-error a forgotten perform, in a value
use<number>(Counter.get());
// @ts-expect-error a forgotten perform, in arithmetic
use(Counter.get() * 2);
// @ts-expect-error a forgotten perform, in a condition
use(Amb.flip() ? 1 : 2);
// @ts-expect-error an operation that was not called
perform(Counter.get);
// @ts-expect-error no request at all
perform(1);

// @ts-expect-error an operation with no mode
effect<{ a(): Op<void>; b(): Op<void> }>("Two", { a: "once" });
// @ts-expect-error an unknown mode
effect<{ a(): Op<void> }>("One", { a: "twice" });
// @ts-expect-error an operation that returns no request
effect<{ a(): number }>("One", { a: "once" });
// @ts-expect-error no effect at all
mask({}, count);
