// The one effect that everything about fibers is made of. Each fiber has a handler of it.
import { carried, Fibers } from "@effc/internal";
import { effect, type Op } from "effc";
import { common } from "../shared";
import type { Blocker, FiberRecord } from "./model";

interface Async {
  /** Stops the fiber until `blocker` wakes it; with none, until its next turn. */
  suspend(blocker: Blocker | undefined): Op<unknown>;
}

const returned = function (this: FiberRecord, value: unknown): void {
  this.value = this.run.async ? carried(value) : value;
};

export const fibers = /* @__PURE__ */ common(
  "fibers",
  () => new Fibers<FiberRecord>(effect<Async>("Async", { suspend: "once" }), returned),
);
