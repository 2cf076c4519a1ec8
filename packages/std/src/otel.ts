// `effc/otel`: OpenTelemetry spans for code that waits.
import { linked, rejoin, stores, withStores } from "@effc/internal";
import { type Context, context, type Span, type SpanOptions, SpanStatusCode, trace } from "@opentelemetry/api";
import { followedBy } from "./context/around";
import type { Exit } from "./context/exit";
import { checkFunction, expected } from "./errors";

/** `context.with` would be a barrier, so it only lends the stores that it sets, and `body` runs outside it. */
const within = <A>(active: Context, body: () => A): A => {
  const saved = context.with(active, () => stores.now);
  if (saved === undefined) return context.with(active, body);
  const made: { result?: A } = {};
  withStores(saved, () => void (made.result = linked(body)), undefined);
  return made.result instanceof Promise ? rejoin(made.result) : (made.result as A);
};

const textOf = (error: unknown, ...keys: string[]): string | undefined =>
  Object(error) === error
    ? keys.map((key) => (error as Record<string, unknown>)[key]).find((value) => typeof value === "string")
    : error?.toString();

const record = (own: Span, exit: Exit): void => {
  if (exit.ok) return;
  own.setAttribute("effc.exit", exit.how);
  if (exit.how === "cancelled") return void own.addEvent("cancelled");
  const { error } = exit;
  const message = textOf(error, "message", "tag");
  if (error instanceof Error) own.recordException(error);
  else if (exit.how === "threw") own.recordException(message ?? "A value that is not an Error was thrown");
  own.setAttribute("error.type", (Object(error) === error && textOf(error, "tag", "code", "name")) || "_OTHER");
  own.setStatus({ code: SpanStatusCode.ERROR, message });
};

/** Runs `body` in a new span, which is the active one across its waits, awaits and forks. `body` may be async. */
export const span = <A>(name: string, body: (span: Span) => A, options?: SpanOptions): A => {
  if (typeof name !== "string") throw expected("span", "a name", name);
  checkFunction("span", body);
  const own = trace.getTracer("effc").startSpan(name, options);
  const end = (exit: Exit): void => {
    try {
      record(own, exit);
    } finally {
      own.end();
    }
  };
  return followedBy(() => within(trace.setSpan(context.active(), own), () => body(own)), end);
};
