// What `tsc` infers, and what it refuses. It is checked and never run.
import {
  actor,
  all,
  channel,
  choose,
  chain,
  coroutine,
  fail,
  failure,
  fork,
  iterate,
  newPrompt,
  pipe,
  race,
} from "effc/std";
import { reader, type Result, runAsync, search, select, state, timeout, wait, writer } from "effc/std";
import { backoff, onExit, pool, rateLimiter, retry, semaphore, service, withServices } from "effc/std";
import { span } from "effc/otel";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare const is: <Wanted>() => <T>(value: T, ...wrong: Same<T, Wanted> extends true ? [] : [never]) => void;

const Count = state<number>();
const Log = writer<string>();
const Bad = failure<"late", { use: [value: number] }>();
const numbers = channel<number>();

is<[string, number]>()(Count.run(0, () => String(1)));
is<Result<number, "late">>()(Bad.attempt(Count.get));
is<number>()(chain(reader<string>().as("a"), reader<boolean>().as(true))(Count.get));
is<[Result<number, "late">, string[]]>()(chain(Bad.attempt, Log.collect)(Count.get));
is<number>()(wait(Promise.resolve(1)));
is<Response>()(wait((signal) => fetch("", { signal })));
is<Promise<number>>()(runAsync(() => timeout(1, async () => Count.get())));
is<[number, string]>()(all([Count.get, async () => String(1)]));
is<number[]>()(all([1].map((n) => () => n)));
is<number | string>()(race([Count.get, () => String(1)]));
is<number>()(fork(Count.get).join());
is<number | string | null>()(
  select([numbers.onReceive((n) => n), numbers.onSend(1, () => String(1))], { otherwise: () => null }),
);
is<number[]>()([...iterate<number>((emit) => emit(1))]);
is<number[]>()(search.all(() => choose([Count.get()]) || fail()));

// @ts-expect-error -- the wrong state
Count.set("one");
// @ts-expect-error -- the wrong failure
Bad.raise("early");
// @ts-expect-error -- the wrong argument for a restart
Bad.recover(Count.get, (_, { use }) => use?.("one"));
// @ts-expect-error -- a chooser returns a restart
Bad.recover(Count.get, () => 1);
// @ts-expect-error -- a task is a function
all([Promise.resolve(1)]);
// @ts-expect-error -- the wrong value for a channel
numbers.send("one");
// @ts-expect-error -- the wrong message
actor<number>(() => {}).send("one");
// @ts-expect-error -- the wrong output
coroutine.create<number, string, void>((_, self) => void self.yield(1));
// @ts-expect-error -- the wrong input
coroutine.create<number, string, void>(() => {}).resume("one");
const peer = coroutine.symmetric<number, void>(() => {});
// @ts-expect-error -- the wrong value to transfer
coroutine.transfer(peer, "one");
const source = (emit: (n: number) => void) => emit(1);
// @ts-expect-error -- the stages do not fit
pipe(source, (take: () => string) => take());
// @ts-expect-error -- the wrong answer for the prompt
newPrompt<string>().shift(() => 1);

const Port = service("Port", async () => 80);
is<number>()(withServices(Port.get));
is<Promise<string>>()(Port.provide(81, async () => "up"));
// @ts-expect-error -- the wrong fake
Port.provide("81", () => {});
is<number>()(semaphore(1).run(() => 1));
is<Promise<number>>()(rateLimiter({ count: 1, per: 1 }).run(async () => 1));
is<string>()(pool({ size: 1, open: async () => "line", close: (line) => line.length }).use((line) => line));
is<Promise<boolean>>()(span("s", async (own) => own.isRecording()));
onExit((exit) => exit.ok || is<"threw" | "raised" | "cancelled">()(exit.how));
// @ts-expect-error -- a body that succeeded has no error
onExit((exit) => exit.error);

const Refused = failure<{ tag: "NotFound"; id: number } | { tag: "Busy" | "Down"; until: Date }>();
is<number>()(retry(() => 1, { on: Refused, delay: backoff({ base: 1 }) }));
// @ts-expect-error -- it is no failure
retry(() => 1, { on: Error });
const text = (): string => "found";
is<string | number>()(Refused.catchTags(text, { NotFound: (error) => error.id }));
is<Promise<string | Date>>()(Refused.catchTags(async () => text(), { Busy(error) { return error.until; } }));
// @ts-expect-error -- no such tag
Refused.catchTags(text, { NotFound: () => 1, Missing: () => 1 });
// @ts-expect-error -- that tag has no id
Refused.catchTags(text, { Busy: (error) => error.id });
