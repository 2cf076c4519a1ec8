// The graph of calls that the flow of values leaves behind.
import type { Routine } from "../summary/model";

/** How a report names a frame or an operation. */
export interface Label {
  text: string;
  /** The id of the module that it stands in. */
  module?: string;
  routine?: Routine;
}

export class Operation {
  /** Some handler of it has a control clause. */
  isCaptured = false;
  /** Code that is out of sight may perform it and handle it. */
  escaped = false;
  /** The frames of its plain clauses, which run on top of the performer. */
  readonly clauses: Frame[] = [];
  /** Calls its default, which runs under the performer's handlers. */
  fallback = new Frame();
  readonly performers: Frame[] = [];

  /** With `of`, it stands for those requests of that operation which a capability makes. No nearer handler takes them. */
  constructor(
    readonly name: string,
    readonly of?: Operation,
  ) {}
}

/** A function as it stands on the stack, or a step between two that the runtime takes. */
export class Frame {
  readonly callees = new Set<Frame>();
  readonly callers: Frame[] = [];
  readonly performs = new Set<Operation>();
  /** Its caller is not captured with it. */
  isDetached = false;
  /** It runs as an async function does, so under `runAsync` it can be suspended whoever calls it. */
  isAsync = false;
  /** The operations that are sure to be handled here. It is asked once all values have flowed. */
  covers: (() => Operation[]) | undefined;
  /** For a frame that stands for one call of a function, that function's. */
  owner: Frame | undefined;
  /** Called when it turns out to lead to a `perform` or a handler, so that its own callers are looked for. */
  onInvolved: (() => void) | undefined;
  #isInvolved = false;

  /** A frame with no label is left out of reports. */
  constructor(readonly label?: Label) {}

  /** What it stands for, if that is a part of the program. */
  get routine(): Routine | undefined {
    return this.label?.routine;
  }

  calls(callee: Frame): Frame {
    if (this.callees.has(callee)) return callee;
    this.callees.add(callee);
    callee.callers.push(this);
    if (callee.#isInvolved) this.involve();
    return callee;
  }

  /** A frame above this one, through which no continuation is captured. */
  detached(): Frame {
    const frame = new Frame();
    frame.isDetached = true;
    return this.calls(frame);
  }

  perform(operation: Operation): void {
    if (this.performs.has(operation)) return;
    this.performs.add(operation);
    operation.performers.push(this);
    this.calls((operation.of ?? operation).fallback);
    this.involve();
  }

  involve(): void {
    const pending: Frame[] = [this];
    for (const frame of pending) {
      if (frame.#isInvolved || frame instanceof Hub) continue;
      frame.#isInvolved = true;
      frame.onInvolved?.();
      for (const caller of frame.callers) pending.push(caller);
    }
  }
}

/** Stands for many callees. Its callers are too many to follow one by one, so whoever needs them asks for all. */
export class Hub extends Frame {}

/** `start`, and what `next` leads to from there. Each is mapped to the one that it was first reached from. */
export function closure(
  start: Iterable<Frame>,
  next: (frame: Frame) => Iterable<Frame>,
): Map<Frame, Frame | undefined> {
  const found = new Map<Frame, Frame | undefined>();
  for (const frame of start) found.set(frame, undefined);
  for (const frame of found.keys()) for (const other of next(frame)) if (!found.has(other)) found.set(other, frame);
  return found;
}
