// The checker on this repository's own programs, and on programs that use effc/std from an install.
import { join } from "node:path";
import { expectFindings, makeProject, root, runJson } from "./support";

test("the examples have no error", () => {
  // A config of its own, since the repository's would bring in every other package.
  const config = join(makeProject({ "tsconfig.json": { compilerOptions: { lib: ["es2022"] } } }), "tsconfig.json");
  const { findings } = runJson(root, "--project", config, "examples");
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
});

const std = (program) => ({
  "main.js": `import * as std from "effc/std";
    import { effect, handle, perform } from "effc";
    const { all, channel, chain, choose, coroutine, failure, fork, iterate, pipe, reader, runAsync, runFibers } = std;
    const { reset, search, shift, sleep, state, timeout, wait } = std;
    const Count = state("Count"), Db = reader("Db"), Bad = failure("Bad");
    ${program}`,
});

expectFindings({
  "state and readers": std(`
    Count.run(0, () => Count.update((n) => n + 1));
    reader("Port", () => 80).get();
    state("Other").run(0, () => Count.get()); // unhandled!`),
  "an injected service brings its own row": std(`
    const logic = () => Db.get().query();
    await runAsync(() => Db.provide({ query: () => wait(fetch("/")) }, logic));
    Db.provide({ query: () => 1 }, logic);
    Db.provide({ query: () => Count.get() }, logic); // unhandled!`),
  "failures and restarts": std(`
    const work = () => Bad.restartable(() => Bad.raise(1), { use: (value) => value });
    Bad.attempt(work);
    Bad.attempt(() => Bad.raise(1));
    Bad.recover(work, (error, restarts) => restarts.use(0));
    work(); // unhandled!`),
  "composed handlers": std(`
    const under = chain(Db.as(1), (body) => Count.run(0, body));
    under(() => Db.get() + Count.get());
    under(() => Bad.raise(1)); // unhandled!
    under(() => (Bad.attempt(() => Bad.raise(1)), Bad.raise(2))); // unhandled!`),
  "waiting needs runAsync": std(`
    await runAsync(() => all([() => sleep(1), () => timeout(5, () => "a".replace(/a/, () => wait(Promise.resolve("b"))))]));
    await runAsync(() => Bad.attempt(() => all([() => timeout(9, () => (sleep(1), Bad.raise(1)))])));
    await runAsync(() => JSON.parse("1", () => wait(1))); // barrier!
    wait(Promise.resolve()); // unhandled!`),
  "fibers have the handlers around their fork": std(`
    runFibers(() => {
      const numbers = channel();
      Count.run(0, () => fork(() => numbers.send(Count.get())));
      return numbers.receive();
    });
    await Count.run(0, () => runAsync(() => (sleep(1), Count.get())))[0];
    runFibers(() => fork(() => Count.get())); // unhandled!`),
  "iterators, pipes and coroutines": std(`
    const walk = (emit) => { emit(1); emit(Count.get()); };
    const numbers = iterate(walk), routine = coroutine.create((co) => Count.get());
    Count.run(0, () => { for (const n of numbers) console.log(n); routine.resume(); });
    Count.run(0, () => pipe(walk, (take, emit) => { for (;;) emit(take()); }, (take) => take()));
    for (const n of iterate(walk)) console.log(n); // unhandled!`),
  "search and delimited control": std(`
    search.all(() => choose([1, 2]) + choose([3]));
    reset(() => shift((k) => k(k(1))) + shift(() => 1));
    choose([1]); // unhandled!
    shift((k) => k(1)); // unhandled!`),
  "what each of the other parts calls": std(`
    const { acquire, actor, infer, flip, multihandle, onRollback, parser, retry, select, transaction } = std;
    const Ask = effect("Ask", { ask: "once" });
    std.withResources(() => acquire(() => 1, () => {}));
    infer(() => flip());
    parser.parse("a", () => parser.many(() => parser.either(() => parser.token("a"), parser.end)));
    multihandle([[Ask, () => perform(Ask.ask())]], ([one], again) => again(() => one.resume(1)));
    std.withResources(() => acquire(() => Count.get, (get) => get())); // unhandled!
    transaction([], () => onRollback(Count.get)); // unhandled!
    runFibers(() => retry(() => 1, { when: Count.get })); // unhandled!
    runFibers(() => select([channel().onReceive(Count.get)])); // unhandled!
    runFibers(() => actor((self) => self.receive()()).send(Count.get)); // unhandled!
    coroutine.transfer(coroutine.symmetric(() => Count.get()), 0); // unhandled!
    search.first(() => flip()); // unhandled!
    parser.token("a"); // unhandled!`),
  "a capability that a state keeps": std(`
    const Ask = effect("Ask", { ask: "once" });
    const [, kept] = Count.run(0, () => handle(Ask, (cap) => Count.set(cap), { ask: () => 1 }));
    perform(kept.ask()); // escape!`),
});
