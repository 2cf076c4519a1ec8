// Each case is a scenario and the log that it must leave.
import { effect, perform } from "effc";
import { Handlers, useHandled, useTask } from "effc/react";
import { chain, defer, failure, fork, reader, runAsync, service, shield, wait, withServices } from "effc/std";
import { Activity, useEffect, useLayoutEffect } from "react";

const Log = effect("Log", { log: "once" });
const Ask = effect("Ask", { ask: "multi" });
const User = reader("User");
const Failed = failure("Failed");
const say = (text) => perform(Log.log(text));
const never = () => new Promise(() => {});
const fail = (message) => {
  throw new Error(message);
};

function Button({ does, then = () => {}, waits }) {
  const handled = useHandled(does);
  return <button onClick={() => then(waits ? runAsync(handled) : handled())} />;
}

function Task({ does, deps = [] }) {
  const { status, value } = useTask(does, deps);
  return `${status} ${value}`;
}

const noisy = (name, log, build = () => ({})) =>
  service(name, () => {
    const value = build();
    log(`built ${name}`);
    defer(async () => (await null, log(`closed ${name}`)));
    return value;
  });

export const cases = {
  "providers nest, and a clause performs to those around it": [
    async ({ log, show, click }) => {
      await show(
        <Handlers effect={[Log, Ask]} clauses={{ log, ask: () => 7 }}>
          <Handlers effect={Log} clauses={{ log: (text) => say(`inner ${text}`) }}>
            <Button does={() => say(perform(Ask.ask()))} />
          </Handlers>
          <Button does={() => say("beside")} />
        </Handlers>,
      );
      await click(0);
      await click(1);
    },
    ["inner 7", "beside"],
  ],

  "a callback has the handlers of its own render, and is the same while they are": [
    async ({ log, show, look }) => {
      const greet = (greeting) => `${greeting} ${User.get()}`;
      const Child = () => {
        const handled = useHandled(greet);
        useEffect(() => log(handled("effect")), [handled]);
        return handled("render");
      };
      const [ada, zoe] = [User.as("Ada"), User.as("Zoe")];
      for (const user of [ada, ada, zoe]) {
        await show(<Handlers with={user}><Child /></Handlers>);
        look();
      }
    },
    ["effect Ada", "effect Ada", "shows render Ada", "shows render Ada", "effect Zoe", "shows render Zoe"],
  ],

  "an abort ends one call, even after an await": [
    async ({ log, show, click }) => {
      const later = async () => (await null, perform(Ask.ask()), log("not reached"));
      await show(
        <Handlers with={withServices}>
          <Handlers effect={Ask} clauses={{ ask: { abort: () => log("aborted") } }}>
            <Button does={() => (perform(Ask.ask()), 1)} then={(result) => log(`gave ${result}`)} />
            <Button does={later} then={async (result) => log(`gave ${await result}`)} />
            <Button does={async () => 2} then={async (result) => log(`gave ${await result}`)} />
          </Handlers>
        </Handlers>,
      );
      for (const index of [0, 1, 2]) await click(index);
    },
    ["aborted", "gave undefined", "aborted", "gave undefined", "gave 2"],
  ],

  "a control clause resumes a callback later, and more than once": [
    async ({ log, show, click }) => {
      let kept;
      await show(
        <Handlers effect={Ask} clauses={{ ask: { control: (resume) => void (kept = resume) } }}>
          <Handlers with={User.as("Ada")}>
            <Button does={() => log(`${perform(Ask.ask())} ${User.get()}`)} />
          </Handlers>
        </Handlers>,
      );
      await click();
      log("suspended");
      kept("hello");
      kept("bye");
    },
    ["suspended", "hello Ada", "bye Ada"],
  ],

  "a control clause may wait before it resumes a task": [
    async ({ show, look }) => {
      const ask = { control: (resume) => resume(wait(Promise.resolve(1))) };
      const task = () => perform(Ask.ask()) + wait(Promise.resolve(2));
      await show(<Handlers effect={Ask} clauses={{ ask }}><Task does={task} /></Handlers>);
      look();
    },
    ["shows done 3"],
  ],

  "a task that is resumed from outside can finish, and fails aloud if it waits": [
    async ({ log, show, settle, look }) => {
      const kept = [];
      await show(
        <Handlers effect={Ask} clauses={{ ask: { control: (resume) => void kept.push(resume) } }}>
          <Task does={() => perform(Ask.ask())} />, <Task does={() => wait(perform(Ask.ask()))} />
        </Handlers>,
      );
      look();
      kept[0](1);
      await Promise.try(kept[1], 2).catch(() => log("threw"));
      await settle();
      look();
    },
    ["shows aborted undefined, aborted undefined", "threw", "shows done 1, aborted undefined"],
  ],

  "a task runs once under StrictMode, and new clauses do not restart it": [
    async ({ log, show, settle, look }) => {
      const { promise, resolve } = Promise.withResolvers();
      const tree = () => (
        <Handlers effect={Log} clauses={{ log }}>
          <Task does={() => (say("started"), wait(promise))} />
        </Handlers>
      );
      await show(tree());
      await show(tree());
      look();
      resolve(5);
      await settle();
      look();
    },
    ["started", "shows running undefined", "shows done 5"],
  ],

  "new deps cancel the task, whose clean-up ends before the next run starts": [
    async ({ log, render, show, settle, look }) => {
      const cleaned = Promise.withResolvers();
      const task = (id) => {
        log(`start ${id}`);
        try {
          return id === 1 ? wait((signal) => ((signal.onabort = () => log("request aborted")), never())) : id;
        } finally {
          wait(cleaned.promise);
          log(`cleaned ${id}`);
        }
      };
      const tree = (id) => <Task does={() => task(id)} deps={[id]} />;
      for (const id of [1, 2, 3]) await show(tree(id));
      cleaned.resolve();
      await settle();
      look();
      render(tree(4));
      look();
      await settle();
    },
    [
      ...["start 1", "request aborted", "cleaned 1", "start 3", "cleaned 3", "shows done 3"],
      ...["shows running undefined", "start 4", "cleaned 4"],
    ],
  ],

  "unmounting stops an async task at its await, and its fibers, under their handlers": [
    async ({ log, show }) => {
      async function hang(name) {
        try {
          await never();
        } finally {
          say(`left ${name}`);
        }
      }
      const task = async () => (fork(() => hang("fiber")), await hang("task"));
      await show(
        <Handlers with={withServices}>
          <Handlers effect={Log} clauses={{ log }}><Task does={task} /></Handlers>
        </Handlers>,
      );
      log("unmounting");
    },
    ["unmounting", "left task", "left fiber"],
  ],

  "a cancelled task that gets to its end shows nothing": [
    async ({ show, settle, look }) => {
      const slow = Promise.withResolvers();
      await show(<Task does={() => shield(() => wait(slow.promise))} deps={[1]} />);
      await show(<Task does={never} deps={[2]} />);
      slow.resolve("old");
      await settle();
      look();
    },
    ["shows running undefined"],
  ],

  "a provider's deps restart the tasks below it": [
    async ({ show, look }) => {
      for (const user of ["Ada", "Zoe"]) {
        await show(
          <Handlers with={User.as(user)} deps={[user]}>
            <Handlers with={chain()}><Task does={User.get} /></Handlers>
          </Handlers>,
        );
        look();
      }
    },
    ["shows done Ada", "shows done Zoe"],
  ],

  "a hidden Activity cancels its task, and runs it again when it is shown": [
    async ({ log, show }) => {
      const task = () => {
        log("started");
        try {
          wait(never());
        } finally {
          log("left");
        }
      };
      for (const mode of ["visible", "hidden", "visible"]) {
        await show(<Activity mode={mode}><Task does={task} /></Activity>);
      }
    },
    ["started", "left", "started", "left"],
  ],

  "a typed failure goes to its provider, from a task of either style": [
    async ({ log, show, look }) => {
      await show(
        <Handlers with={(body) => Failed.catch(body, log)}>
          <Task does={() => Failed.raise(wait("waiting"))} />, <Task does={async () => Failed.raise(await "async")} />
        </Handlers>,
      );
      look();
    },
    ["waiting", "async", "shows aborted undefined, aborted undefined"],
  ],

  "what a task or its fiber throws goes to the error boundary": [
    async ({ show, look }) => {
      await show(<Task does={() => (fork(() => fail(wait("in a fiber"))), 1)} />);
      look();
    },
    ["shows boundary: in a fiber"],
  ],

  "a rejection with no reason goes there too": [
    async ({ show, look }) => {
      await show(<Task does={() => Promise.reject()} />);
      look();
    },
    ["shows boundary: undefined"],
  ],

  "a failure with no component left is an uncaught exception": [
    async ({ render, show, settle }) => {
      const cleansUpBadly = () => {
        try {
          wait(never());
        } finally {
          fail("in clean-up");
        }
      };
      await show(<Task does={cleansUpBadly} />);
      await show(null);

      const shielded = Promise.withResolvers();
      await show(<Task does={() => shield(() => wait(shielded.promise))} />);
      await show(null);
      shielded.reject(new Error("under a shield"));
      await settle();

      // Whichever microtask the unmount falls in, the error is reported once.
      for (const delay of [2, 12]) {
        const request = Promise.withResolvers();
        await show(<Task does={() => shield(() => wait(request.promise))} />);
        request.reject(new Error(`after ${delay}`));
        for (let ticks = 0; ticks < delay; ticks++) await null;
        render(null);
        await settle();
      }
    },
    ["uncaught: in clean-up", "uncaught: under a shield", "uncaught: after 2", "uncaught: after 12"],
  ],

  "what a callback throws is not swallowed": [
    async ({ show, click }) => {
      await show(
        <Handlers with={withServices}>
          <Button does={() => fail("at once")} />
          <Button does={async () => fail(await "later")} />
          <Button does={() => fail(wait("waiting"))} waits />
        </Handlers>,
      );
      for (const index of [0, 1, 2]) await click(index);
    },
    ["uncaught: at once", "uncaught: later", "uncaught: waiting"],
  ],

  "a service is built once, under the providers above, and outlasts the call that built it": [
    async ({ log, show, click, look }) => {
      const Counter = noisy("Counter", log, () => ({ owner: User.get(), count: 0 }));
      const count = () => `${Counter.get().owner} ${++Counter.get().count}`;
      const Eager = () => {
        const handled = useHandled(count);
        useLayoutEffect(() => log(handled()), []);
      };
      const tree = () => (
        <Handlers with={User.as("Ada")}>
          <Handlers with={(body) => withServices(body)}>
            <Eager />
            <Task does={count} />
            <Button does={count} then={log} />
          </Handlers>
        </Handlers>
      );
      await show(tree());
      await show(tree());
      look();
      await click();
    },
    ["built Counter", "Ada 1", "Ada 2", "shows done Ada 3", "Ada 4", "closed Counter"],
  ],

  "a build goes on when the task that asked for it is cancelled or aborts": [
    async ({ log, show, settle, look }) => {
      const connected = Promise.withResolvers();
      const Pool = noisy("Pool", log, () => wait(connected.promise));
      const tree = (does) => (
        <Handlers with={(body) => Failed.catch(body, log)}>
          <Handlers with={withServices}><Task does={does} deps={[does]} /></Handlers>
        </Handlers>
      );
      await show(tree(() => (fork(Pool.get), Failed.raise(wait("raised")))));
      await show(tree(() => Pool.get()));
      await show(tree(() => Pool.get()));
      connected.resolve("pool");
      await settle();
      look();
    },
    ["raised", "built Pool", "shows done pool", "closed Pool"],
  ],

  "services are shut down after the calls in progress, inner ones first": [
    async ({ log, show, click, settle }) => {
      const [Outer, Inner, Api] = ["Outer", "Inner", "Api"].map((name) => noisy(name, log));
      const saved = Promise.withResolvers();
      await show(
        <Handlers with={withServices}>
          <Button does={Outer.get} />
          <Handlers with={Api.as({})}>
            <Button does={async () => (await saved.promise, Inner.get(), Outer.get(), log("saved"))} />
          </Handlers>
        </Handlers>,
      );
      await click(0);
      await click(1);
      await show(null);
      saved.resolve();
      await settle();
    },
    ["built Outer", "built Inner", "saved", "closed Inner", "closed Outer"],
  ],

  "a fake stays in its subtree, and what is built from it lasts until it is replaced": [
    async ({ log, show, click }) => {
      const [Api, Clock] = [service("Api", () => "real"), service("Clock", () => "real")];
      const Client = service("Client", () => {
        const name = `${Api.get()} ${Clock.get()}`;
        log(`built ${name}`);
        defer(() => log(`closed ${name}`));
      });
      for (const fake of ["one", "one", "two"]) {
        await show(
          <Handlers with={withServices}>
            <Handlers with={chain(Api.as(fake), Clock.as("still"))}><Button does={Client.get} /></Handlers>
            <Button does={Api.get} then={log} />
          </Handlers>,
        );
        await click(0);
      }
      await click(1);
    },
    ["built one still", "built two still", "closed one still", "real", "closed two still"],
  ],

  "a callback that outlives its provider gets services of its own, and a failed shutdown is reported": [
    async ({ log, show, settle }) => {
      const Flaky = service("Flaky", () => (log("built"), defer(() => fail("cannot close"))));
      let late;
      const Child = () => void (late = useHandled(Flaky.get));
      await show(<Handlers with={withServices}><Child /></Handlers>);
      late();
      await show(null);
      late();
      await settle();
    },
    ["built", "uncaught: cannot close", "built", "uncaught: cannot close"],
  ],

  "a build that raises fails aloud": [
    async ({ log, show, click, look }) => {
      const Broken = service("Broken", () => Failed.raise("in a build"));
      const tree = (child) => (
        <Handlers with={(body) => Failed.catch(body, log)}>
          <Handlers with={withServices}><Button does={() => {}} />{child}</Handlers>
        </Handlers>
      );
      await show(tree());
      await click();
      await show(tree(<Task does={Broken.get} />));
      look();
    },
    [
      "shows boundary: Failed.raise was sent to a handler that is no longer in force. Perform it inside the handle.\n" +
        "See EFFC_ESCAPED in node_modules/effc/docs/troubleshooting.md",
    ],
  ],
};
