// A lent `http.Agent`. Its pool holds the lender's live sockets, so the borrower's requests go through another agent
// with the same settings, and the policy judges where they go.
import type { Agent } from "node:http";
import type { Crossing } from "../membrane/crossing";
import { TableError } from "../table";
import { apply, builtin, type Dictionary, type Fn, getPrototypeOf, hasOwn, nodeProcess, replace } from "../values";

type Http = typeof import("node:http");
const CLASSES = nodeProcess ? ["http", "https"].map((name) => builtin<Http>(name).Agent) : [];

const classOf = (agent: object) => CLASSES.find(({ prototype }) => prototype === getPrototypeOf(agent));

export const isAgent = (object: object): boolean => CLASSES.length > 0 && object instanceof CLASSES[0];

export function checkAgent(agent: object): void {
  if (classOf(agent) && !["createConnection", "createSocket", "addRequest"].some((key) => hasOwn(agent, key))) return;
  throw new TableError(
    "lend: this agent has code of its own, and only a plain http.Agent or https.Agent can be lent. " +
      "Make it inside the enclosure.",
  );
}

/** For each lent agent, the one that stands for it in each division. */
const copies = new WeakMap<object, Map<Crossing, Agent>>();

export function addRequest(view: Crossing, args: unknown[]): unknown {
  const known = copies.get(view.target) ?? new Map<Crossing, Agent>();
  let copy = known.get(view);
  if (!copy) {
    const { options, maxSockets, maxFreeSockets, maxTotalSockets, keepAlive } = view.standIn as Dictionary;
    const settings = { ...(options as object), maxSockets, maxFreeSockets, maxTotalSockets, keepAlive };
    copies.set(view.target, known.set(view, (copy = new (classOf(view.target)!)(settings as object))));
  }
  return apply((copy as unknown as Dictionary).addRequest as Fn, copy, args);
}

export function destroyCopiesWithAgents(): void {
  replace(CLASSES[0].prototype, "destroy", (original) => {
    return function (this: object) {
      for (const copy of copies.get(this)?.values() ?? []) copy.destroy();
      return apply(original, this, []);
    };
  });
}
