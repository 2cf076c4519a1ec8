// Random programs of waiting and async functions, cancelled at every step. Each resource is released once, no part ends
// before the parts inside it, the work stops, and no message or error is lost.
import { deepEqual, ok } from "node:assert/strict";
import { test } from "node:test";
import { acquire, all, channel, defer, failure, fork, now, pause, race, retry, runAsync, scope } from "effc/std";
import { shield, sleep, timeout, virtualClock, wait, withResources } from "effc/std";
import { range, seeded } from "./support.mjs";

const FIRST = Number(process.env.EFFC_SEED ?? 1);
const COUNT = Number(process.env.EFFC_COUNT ?? 120);
const Bad = failure("Bad");

const LEAVES = ["sleep", "sleep", "promise", "pause", "receive", "timedReceive", "racedReceive", "throw", "raise"];
const UNARY = ["acquire", "defer", "failingDefer", "finally", "slowFinally", "rollback", "slowRollback", "shield"];
UNARY.push("timeout", "scope", "retry", "catch", "attempt");
const BINARY = ["both", "both", "all", "race", "fork", "forkAndCancel"];

function generate(random, depth) {
  const arity = depth === 0 ? 0 : [0, 1, 1, 1, 1, 2, 2, 2][random(8)];
  const kinds = [LEAVES, UNARY, BINARY][arity];
  const [kind, isAsync, ms] = [kinds[random(kinds.length)], random(2) === 1, 1 + random(3)];
  return { kind, isAsync, ms, parts: range(1, arity).map(() => generate(random, depth - 1)) };
}

const show = ({ kind, isAsync, ms, parts }) => `${isAsync ? "async " : ""}${kind}(${[ms, ...parts.map(show)]})`;

/** What one run of a program has done. */
class World {
  clock = virtualClock();
  mail = channel({ capacity: 1 });
  faults = [];
  resources = [];
  received = [];
  thrown = [];
  seen = [];
  steps = 0;
  sent = 0;
  cancelledAt = Infinity;
  /** The error of a clean-up takes the place of a cancellation, and a `catch` may then go on. */
  mayGoOn = false;
  isOver = false;
  onStep = () => {};

  step() {
    if (this.isOver) this.faults.push("a step after the end");
    this.onStep(++this.steps);
  }
  delay(ms) {
    return new Promise((resolve) => this.clock.after(ms, resolve));
  }
  error() {
    this.thrown.push(new Error(`error ${this.thrown.length}`));
    return this.thrown.at(-1);
  }
}

/** One call of a node, which knows the calls inside it. */
class Call {
  inside = 0;
  resources = [];
  constructor(world, parent, kind) {
    Object.assign(this, { world, parent, kind, isShielded: parent?.isShielded || kind === "shield" });
    if (parent) parent.inside++;
    world.step();
  }
  open() {
    const resource = { releases: 0 };
    this.resources.push(resource);
    this.world.resources.push(resource);
    this.world.step();
    return resource;
  }
  release(resource) {
    if (this.inside > 0) this.world.faults.push(`${this.kind} released a resource that is in use`);
    resource.releases++;
    this.world.step();
  }
  woke() {
    const { world } = this;
    if (!this.isShielded && !world.mayGoOn && now() > world.cancelledAt) world.faults.push("work after a cancellation");
  }
  end() {
    const isBusy = this.inside > 0 || this.resources.some(({ releases }) => releases === 0);
    if (isBusy) this.world.faults.push(`${this.kind} ended before its clean-up`);
    if (this.parent) this.parent.inside--;
    this.world.step();
  }
}

/** An ordinary function, through which the promise of an async one goes straight to its caller. */
const start = (node, parent) => (node.isAsync ? awaiting(node, parent) : waiting(node, parent));
const finish = (node, parent) => (node.isAsync ? scope(() => start(node, parent)) : start(node, parent));

/** The nodes that are written in the same way in both kinds of function. */
function either({ kind, isAsync, ms, parts }, call) {
  const { world } = call;
  const [first, second] = parts.map((part) => () => start(part, call));
  const receive = isAsync ? async () => world.mail.receive() : () => world.mail.receive();
  switch (kind) {
    case "sleep":
      sleep(ms);
      return call.woke();
    case "pause":
      return pause();
    case "receive":
      return void world.received.push(world.mail.receive());
    case "timedReceive":
      return void world.received.push(timeout(ms, receive));
    case "racedReceive":
      return void world.received.push(race([receive, () => sleep(1000)]));
    case "throw":
      throw world.error();
    case "raise":
      return Bad.raise("bad");
    case "timeout":
      return timeout(ms, first);
    case "scope":
      return scope(first);
    case "retry":
      return retry(first, { attempts: 2, delay: ms - 1, when: (error) => world.seen.push(error) });
    case "all":
      return all([first, second], { concurrency: ms });
    case "race":
      return race([first, second]);
    case "fork":
      return scope(() => (fork(first), second()));
    case "forkAndCancel":
      return scope(() => {
        const fiber = fork(first);
        fork(second);
        sleep(ms);
        fiber.cancel();
      });
    default:
      throw new Error(`No such node: ${kind}`);
  }
}

function failToClean(world) {
  world.mayGoOn = true;
  throw world.error();
}

function waiting(node, parent) {
  const { kind, ms, parts } = node;
  const { world } = parent;
  const call = new Call(world, parent, kind);
  const inner = () => finish(parts[0], call);
  const release = (resource) => (sleep(ms), call.release(resource));
  try {
    if (kind === "promise") {
      wait(world.delay(ms));
      call.woke();
    } else if (kind === "both") {
      for (const part of parts) finish(part, call);
    } else if (kind === "acquire") {
      withResources(() => (acquire(() => (sleep(ms), call.open()), release), inner()));
    } else if (kind === "defer" || kind === "failingDefer") {
      withResources(() => {
        const resource = call.open();
        defer(() => release(resource));
        if (kind === "failingDefer") defer(() => failToClean(world));
        inner();
      });
    } else if (kind === "finally" || kind === "slowFinally") {
      const resource = call.open();
      try {
        inner();
      } finally {
        shield(() => release(resource));
        if (kind === "slowFinally") sleep(ms);
      }
    } else if (kind === "rollback" || kind === "slowRollback") {
      const resource = call.open();
      try {
        inner();
        call.release(resource);
      } catch (error) {
        shield(() => release(resource));
        if (kind === "slowRollback") sleep(ms);
        throw error;
      }
    } else if (kind === "catch") {
      try {
        inner();
      } catch (error) {
        world.seen.push(error);
      }
    } else if (kind === "shield") shield(inner);
    else if (kind === "attempt") Bad.attempt(inner);
    else either(node, call);
  } finally {
    call.end();
  }
}

async function awaiting(node, parent) {
  const { kind, ms, parts } = node;
  const { world } = parent;
  const call = new Call(world, parent, kind);
  const release = async (resource) => (await world.delay(ms), call.release(resource));
  try {
    if (kind === "promise") {
      await world.delay(ms);
      call.woke();
    } else if (kind === "both") {
      for (const part of parts) await start(part, call);
    } else if (kind === "acquire") {
      await withResources(async () => {
        await acquire(async () => (await world.delay(ms), call.open()), release);
        return start(parts[0], call);
      });
    } else if (kind === "defer" || kind === "failingDefer") {
      await withResources(async () => {
        const resource = call.open();
        defer(() => release(resource));
        if (kind === "failingDefer") defer(async () => failToClean(world));
        await start(parts[0], call);
      });
    } else if (kind === "finally" || kind === "slowFinally") {
      const resource = call.open();
      try {
        await start(parts[0], call);
      } finally {
        await release(resource);
        if (kind === "slowFinally") sleep(ms);
      }
    } else if (kind === "rollback" || kind === "slowRollback") {
      const resource = call.open();
      try {
        await start(parts[0], call);
        call.release(resource);
      } catch (error) {
        await release(resource);
        if (kind === "slowRollback") sleep(ms);
        throw error;
      }
    } else if (kind === "catch") {
      try {
        await start(parts[0], call);
      } catch (error) {
        world.seen.push(error);
      }
    } else if (kind === "shield") await shield(async () => start(parts[0], call));
    else if (kind === "attempt") await Bad.attemptAsync(() => start(parts[0], call));
    else either(node, call);
  } finally {
    call.end();
  }
}

/** Calls `cancel` at a step, or a few promise reactions after it. */
function cancelAt(world, at, cancel) {
  const after = (reactions) => {
    if (reactions > 0) return void Promise.resolve(reactions - 1).then(after);
    world.cancelledAt = world.clock.now();
    cancel();
  };
  world.onStep = (step) => step === at.step && after(at.reactions);
}

const WAYS = {
  "fiber.cancel": (world, body, at) =>
    scope(() => {
      const fiber = fork(body);
      cancelAt(world, at, () => fiber.cancel());
    }),
  "a signal": (world, body, at) => {
    const controller = new AbortController();
    cancelAt(world, at, () => controller.abort());
    scope(body, { signal: controller.signal });
  },
  "a timeout": (world, body, { time }) => timeout((world.cancelledAt = time), body),
};

function serve(world) {
  for (;;) {
    sleep(2);
    world.mail.send(world.sent + 1);
    world.sent++;
  }
}

async function play(program, way, at) {
  const world = new World();
  const main = () => {
    const server = fork(() => serve(world));
    const top = new Call(world, undefined, "the program");
    try {
      Bad.attempt(() => way(world, () => start(program, top), at));
    } catch (error) {
      world.seen.push(error);
    }
    top.end();
    world.isOver = true;
    world.time = now();
    server.cancel();
    // Anything that has been left running shows itself now.
    sleep(50);
    world.mail.close();
    world.mail.forEach((message) => world.received.push(message));
  };
  await runAsync(main, { clock: world.clock }).catch((error) => world.faults.push(`the run failed: ${error}`));
  return world;
}

function check({ faults, resources, received, sent, thrown, seen }) {
  const found = new Set(seen);
  for (const error of found)
    for (const other of [error.suppressed, error.cause, ...(error.errors ?? [])]) if (other) found.add(other);
  const expected = ["EFFC_TIMEOUT", "AbortError", "AggregateError"];
  const isStray = (error) => !thrown.includes(error) && ![error.code, error.name].some((is) => expected.includes(is));
  // The server may have been cancelled just after its last message was taken.
  const messages = range(1, Math.max(sent, received.length));
  return [
    ...faults,
    ...resources.filter(({ releases }) => releases !== 1).map(({ releases }) => `released ${releases} times`),
    ...messages.filter((message) => !received.includes(message)).map((message) => `lost message ${message}`),
    ...thrown.filter((error) => !found.has(error)).map(({ message }) => `lost ${message}`),
    ...[...found].filter(isStray).map((error) => `stray ${error}`),
  ];
}

for (const [name, way] of Object.entries(WAYS)) {
  test(`a program that ${name} stops at any step loses nothing`, async () => {
    const failures = [];
    let cutShort = 0;
    for (const seed of range(FIRST, FIRST + COUNT - 1)) {
      const random = seeded(seed);
      const program = generate(random, 1 + (seed % 4));
      const whole = await play(program, way, { time: 1e6 });
      const moments =
        name === "a timeout"
          ? range(0, whole.time).map((time) => ({ time }))
          : range(2, whole.steps).flatMap((step) => [0, 1 + random(6)].map((reactions) => ({ step, reactions })));
      for (const at of [undefined, ...moments]) {
        const world = at ? await play(program, way, at) : whole;
        if (world.steps < whole.steps) cutShort++;
        const [fault] = check(world);
        if (fault === undefined) continue;
        failures.push(`${fault}: ${show(program)} at ${JSON.stringify(at)} with EFFC_SEED=${seed}`);
        break;
      }
    }
    deepEqual(failures.sort((a, b) => a.length - b.length).slice(0, 8), []);
    ok(COUNT < 100 || cutShort > COUNT / 4, "the cancellations stop programs");
  });
}
