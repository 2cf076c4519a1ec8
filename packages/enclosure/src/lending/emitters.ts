// A lent stream, or any other emitter. Its usual methods run with the lender's permissions, so the borrower may not
// change its fields: with another `path` or `fd`, those methods would reach another file.
import { refuseShared } from "../builtins/writes";
import { within } from "../call";
import { tied } from "../carry";
import { demandFor } from "../check";
import { settleWritten } from "../membrane/bytes";
import { crossings } from "../membrane/crossing";
import { clock } from "../membrane/mirror";
import type { View } from "../membrane/view";
import { failingItsStream } from "../streams";
import { READ, WRITE } from "../table";
import { apply, type Fn, isObject, setProperty } from "../values";
import { addRequest, isAgent } from "./agents";
import type { Lease } from "./leases";

const words = (text: string): Set<PropertyKey> => new Set(text.split(" "));

const FOR_THE_LENDER = words(
  "on once off addListener prependListener prependOnceListener removeListener removeAllListeners setMaxListeners " +
    "emit write end cork uncork setDefaultEncoding read pause resume pipe unpipe unshift setEncoding destroy close " +
    "setHeader appendHeader removeHeader writeHead flushHeaders setTimeout setNoDelay setKeepAlive",
);
/** An agent's events carry the lender's sockets. */
const FOR_AN_AGENT = words("addRequest");
/** These use nothing but the methods above, so they run in the enclosure, on the view. */
const ON_THE_VIEW = words("iterator toArray forEach map filter flatMap reduce some every find take drop").add(
  Symbol.asyncIterator,
);
/** Libraries replace `emit` to hold events back. */
const FIELDS = words("emit statusCode statusMessage");
const EMITTER = { words: "a stream" };

/** `value`, from the borrower. What it only has a view of stays a view, or the lender's code would write to it. */
function forLender(view: View, lease: Lease, value: unknown): unknown {
  if (typeof value !== "function") return isObject(value) && crossings.get(value)?.isView ? value : view.far(value);
  let callback = lease.callbacks.get(value as Fn);
  if (!callback) lease.callbacks.set(value as Fn, (callback = failingItsStream(view.far(tied(value as Fn)) as Fn)));
  return callback;
}

/** Asked first: refused later, it would leave the lender's stream with half a pipe. */
function demandDestination(destination: object): void {
  const crossing = crossings.get(destination);
  if (crossing?.isView && !crossing.lease) demandFor(crossing, WRITE, EMITTER);
  if (destination !== process.stdout && destination !== process.stderr) refuseShared(destination);
}

/** What the borrower gets for the method `key`, where the lease has a say in that. */
export function leasedMethod(view: View, lease: Lease, key: PropertyKey, method: Fn): Fn | undefined {
  const { target } = view;
  if (ON_THE_VIEW.has(key)) return view.near(method) as Fn;
  const forAgent = isAgent(target);
  if (!(forAgent ? FOR_AN_AGENT : FOR_THE_LENDER).has(key)) return undefined;
  let leased = lease.methods.get(method);
  if (leased) return leased;
  leased = (...args) => {
    demandFor(view, lease.isOver ? WRITE : READ, EMITTER);
    if (forAgent) return addRequest(view, args);
    if (key === "pipe" && isObject(args[0])) demandDestination(args[0]);
    settleWritten();
    const given = args.map((arg) => forLender(view, lease, arg));
    const result = view.guard(0, EMITTER, () => within(lease.scope!, () => apply(method, target, given)));
    clock.epoch++;
    return view.near(result);
  };
  lease.methods.set(method, leased);
  return leased;
}

/** Makes the assignment, if it is one that the lease allows. */
export function setLeasedField(view: View, lease: Lease, key: PropertyKey, value: unknown): boolean {
  if (!FIELDS.has(key) || isAgent(view.target)) return false;
  return view.guard(READ, key, () => setProperty(view.target, key, forLender(view, lease, value)));
}
