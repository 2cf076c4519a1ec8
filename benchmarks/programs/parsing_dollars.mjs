import { effect, handle, perform } from "effc";

const Read = effect("Read", { read: "once" });
const Emit = effect("Emit", { emit: "once" });
const Stop = effect("Stop", { stop: "once" });

const NEWLINE = 10;
const DOLLAR = 36;

function parse() {
  for (let count = 0; ; ) {
    const char = perform(Read.read());
    if (char === DOLLAR) count++;
    else if (char === NEWLINE) {
      perform(Emit.emit(count));
      count = 0;
    } else perform(Stop.stop());
  }
}

function sum(body) {
  let total = 0;
  handle(Emit, body, {
    emit(count) {
      total += count;
    },
  });
  return total;
}

function untilStopped(body) {
  handle(Stop, body, { stop: { abort: () => undefined } });
}

/** The input is lines of 0, 1, … n dollars. */
function feed(n, body) {
  let line = 0;
  let left = 0;
  handle(Read, body, {
    read() {
      if (line > n) return perform(Stop.stop());
      if (left === 0) {
        left = ++line;
        return NEWLINE;
      }
      left--;
      return DOLLAR;
    },
  });
}

export default function run(n) {
  return sum(() => untilStopped(() => feed(n, parse)));
}
