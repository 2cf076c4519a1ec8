import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { context, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { span } from "effc/otel";
import { all, failure, fork, runAsync, semaphore, service, sleep, timeout, wait, withServices } from "effc/std";
import { boom, simulate } from "./support.mjs";

const exporter = new InMemorySpanExporter();
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
beforeEach(() => exporter.reset());

const tick = () => new Promise(setImmediate);
/** What another library's instrumentation does. */
const foreign = (name) => trace.getTracer("other").startSpan(name).end();

/** Each span is named after the parent that it should have, as in "parent/child". */
function assertNested(count) {
  const spans = exporter.getFinishedSpans();
  const nameOf = (parent) => spans.find((one) => one.spanContext().spanId === parent?.spanId)?.name ?? "";
  assert.deepEqual(
    spans.map(({ name, parentSpanContext }) => [name, nameOf(parentSpanContext)]),
    spans.map(({ name }) => [name, name.split("/").slice(0, -1).join("/")]),
  );
  assert.equal(spans.length, count);
}

test("a span is active across waits and forks, and no longer after it", async () => {
  const request = (name) => () => {
    span(name, () => {
      fork(() => (sleep(5), foreign(`${name}/forked`)));
      span(`${name}/inner`, () => (wait(tick()), foreign(`${name}/inner/query`), sleep(1)));
      foreign(`${name}/between`);
      all([() => (sleep(1), foreign(`${name}/task`))]);
    });
    foreign("after");
    sleep(1);
    foreign("later");
  };
  await simulate(() => all([request("a"), request("b")]));
  assertNested(16);
});

test("and across awaits, under a run or not", async () => {
  const { run } = semaphore(1);
  const request = async (name, pause) => {
    const value = await span(name, async () => {
      await tick();
      pause();
      span(`${name}/inner`, () => (pause(), foreign(`${name}/inner/query`)));
      await run(async () => (await tick(), foreign(`${name}/limited`)));
      return name;
    });
    foreign("after");
    return value;
  };
  const waiting = (name) => runAsync(() => request(name, () => sleep(1)));
  assert.deepEqual(await Promise.all([request("a", () => {}), waiting("b"), waiting("c")]), ["a", "b", "c"]);
  assertNested(15);
});

test("a service's build is no part of the request that asked first", async () => {
  const Db = service("Db", () => (sleep(1), foreign("app/connect")));
  await simulate(() => span("app", () => withServices(() => span("app/request", () => Db.get()))));
  assertNested(3);
});

test("it records how its body ended", async () => {
  const Failed = failure();
  const endings = [() => 1, () => boom(), () => Failed.raise({ tag: "NotFound" }), () => sleep(100)];
  for (const style of [(body) => () => (sleep(1), body()), (body) => async () => (await 0, body())]) {
    exporter.reset();
    for (const ending of endings)
      await simulate(() => Failed.attempt(() => timeout(10, () => span("s", style(ending))))).catch(() => {});
    const facts = ({ status, attributes, events }) => [status.code, status.message, attributes, events[0]?.name];
    assert.deepEqual(exporter.getFinishedSpans().map(facts), [
      [SpanStatusCode.UNSET, undefined, {}, undefined],
      [SpanStatusCode.ERROR, "boom", { "effc.exit": "threw", "error.type": "Error" }, "exception"],
      [SpanStatusCode.ERROR, "NotFound", { "effc.exit": "raised", "error.type": "NotFound" }, undefined],
      [SpanStatusCode.UNSET, undefined, { "effc.exit": "cancelled" }, "cancelled"],
    ]);
  }
});

test("a cancellation reaches an async body, which is given its span", async () => {
  const body = async (own) => {
    try {
      await new Promise(() => {});
    } finally {
      own.setAttribute("cleaned", true);
    }
  };
  await assert.rejects(simulate(() => timeout(1, () => span("s", body, { attributes: { id: 1 } }))), /Timed out/);
  assert.deepEqual(exporter.getFinishedSpans()[0].attributes, { id: 1, cleaned: true, "effc.exit": "cancelled" });
});
