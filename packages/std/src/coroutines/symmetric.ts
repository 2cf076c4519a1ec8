// Symmetric coroutines. The first `transfer` finds no handler, and its default is the loop that serves the others, so
// a chain of transfers takes no stack.
import { effect, handle, type Op, perform, type Resume } from "effc";
import { checkFunction, expected, StdError } from "../errors";
import { type CoroutineStatus, unavailable } from "./asymmetric";

/** A coroutine that takes an `In`. If it returns, the main program's `transfer` gives that `Result`. */
export interface Symmetric<In, Result> {
  readonly status: CoroutineStatus;
  /** Unwinds it, running its `finally` blocks. It is dead afterwards. */
  close(): void;
  /** Not there at run time. */
  readonly "effc.types"?: (input: In) => Result;
}

/** What a symmetric coroutine's body knows of itself. */
export interface Transferrer<In, Result> {
  /** Suspends this coroutine and runs `to`. Gives the value of the next transfer to this one. */
  transfer<T>(to: Symmetric<T, Result>, value: T): In;
  /** The program that made the first transfer. */
  readonly main: Symmetric<Result, Result>;
}

interface Peer extends Symmetric<unknown, unknown> {
  status: CoroutineStatus;
  body: ((input: unknown, self: Transferrer<unknown, unknown>) => unknown) | undefined;
  rest: Resume<unknown, Hop> | undefined;
}

/** Where control goes next. */
type Hop = { to: Peer; value: unknown };

interface Operations {
  transfer(to: Peer, value: unknown): Op<unknown>;
}

const refuseClose = (): never => {
  throw unavailable("close", "normal");
};
const MAIN: Peer = { status: "normal", body: undefined, rest: undefined, close: refuseClose };

const start = (peer: Peer, body: NonNullable<Peer["body"]>, input: unknown): Hop =>
  handle(Transfer, (): Hop => ({ to: MAIN, value: body(input, { transfer, main: MAIN }) }), {
    transfer: {
      control: (rest, to, value): Hop => {
        // The mistake is the sender's, so that is where it is thrown.
        if (peer.status === "dead")
          return rest.throw(new StdError("EFFC_DEAD", "A coroutine cannot transfer while it is being closed"));
        if (to !== peer && to !== MAIN && to.status !== "suspended")
          return rest.throw(unavailable("transfer to", to.status));
        peer.rest = rest;
        return { to, value };
      },
    },
  });

const dispatch = (first: Peer, input: unknown): unknown => {
  let hop: Hop = { to: first, value: input };
  while (hop.to !== MAIN) {
    const peer = hop.to;
    const { status, body, rest } = peer;
    if (status !== "suspended") throw unavailable("transfer to", status);
    peer.status = "running";
    peer.body = peer.rest = undefined;
    try {
      hop = rest ? rest(hop.value) : start(peer, body!, hop.value);
    } finally {
      peer.status = peer.rest ? "suspended" : "dead";
    }
  }
  return hop.value;
};

const Transfer = /* @__PURE__ */ effect<Operations>("Coroutine", { transfer: "once" }, { transfer: dispatch });

export const transfer = <In, Result>(to: Symmetric<In, Result>, value: In): Result => {
  if (typeof to !== "object" || to === null || !("rest" in to)) throw expected("transfer", "a symmetric coroutine", to);
  return perform(Transfer.transfer(to as unknown as Peer, value)) as Result;
};

export const symmetric = <In = void, Result = unknown>(
  body: (input: In, self: Transferrer<In, Result>) => Result,
): Symmetric<In, Result> => {
  checkFunction("coroutine", body);
  const close = (): void => {
    const { status, rest } = peer;
    if (status === "running") throw unavailable("close", status);
    peer.status = "dead";
    peer.body = peer.rest = undefined;
    if (rest) rest.discard();
  };
  const peer: Peer = { status: "suspended", body: body as Peer["body"], rest: undefined, close };
  return peer as Symmetric<In, Result>;
};
