import { checkFunction, StdError } from "../errors";
import { closedError, closeLine, END, hasValue, newLine, type Line, put, receiveOrEnd, user } from "./channel";
import { handOver, spawnChild } from "./fork";
import { current, running, suspend } from "./running";
import { cancel, setDaemon, watch } from "./scheduler";

/** The address of an actor that takes messages of type `M`. */
export interface Actor<M> {
  /** Puts `message` in its mailbox, which has no limit. Throws `EFFC_CLOSED` if the actor has ended. */
  send(message: M): void;
  /** Sends the message that `make` builds around `reply`, and waits until the actor calls that. */
  ask<R>(make: (reply: (answer: R) => void) => M): R;
  /** Cancels it. */
  stop(): void;
}

/** What an actor knows of itself. */
export interface Mailbox<M> extends Actor<M> {
  /** Waits for the next message. */
  receive(): M;
}

/** Starts an actor in the nearest scope. While it waits for a message, it does not keep that scope open. */
export const actor = <M>(
  body: (self: Mailbox<M>) => unknown,
  { name = "an actor" }: { name?: string } = {},
): Actor<M> => {
  checkFunction("actor", body);
  const parent = running("actor");
  const mailbox = newLine(`the mailbox of ${name}`, Infinity, false);
  const unanswered = new Set<Line>();

  const send = (message: M): void => {
    // Under `explore`, another fiber may get in first.
    const sender = current();
    if (sender?.run.explorer) suspend(sender);
    put(mailbox, message);
    setDaemon(fiber, false);
  };

  const ask = <R>(make: (reply: (answer: R) => void) => M): R => {
    const asker = running("ask");
    const answers = newLine(name, 1, asker.run !== fiber.run);
    unanswered.add(answers);
    try {
      // An answer that is late, or is the second, has nobody to go to.
      send(make((answer) => void (unanswered.delete(answers) && put(answers, answer))));
      const answer = receiveOrEnd(answers, asker);
      if (answer === END) throw new StdError("EFFC_CLOSED", `No reply will come: ${name} has ended`);
      return answer as R;
    } finally {
      unanswered.delete(answers);
    }
  };

  const next = (): M => {
    // It has no rival for its mail, so before a wait there is no other order for `explore` to try.
    const receiver = hasValue(mailbox) ? user("receive") : running("receive");
    // In a scope of the actor's own, such as a `timeout`, it has more to do than to wait.
    if ((receiver.guest?.owner ?? receiver) === fiber && !hasValue(mailbox)) setDaemon(fiber, true);
    const message = receiveOrEnd(mailbox, receiver);
    if (message === END) throw closedError(mailbox, false);
    return message as M;
  };

  const address: Actor<M> = { send, ask, stop: () => cancel(fiber) };
  const fiber = spawnChild(parent, () => body({ ...address, receive: next }), name);
  watch(fiber, () => {
    for (const line of [mailbox, ...unanswered]) closeLine(line);
    unanswered.clear();
  });
  handOver(parent);
  return address;
};
