import { handle, perform } from "effc";
import { DOLLAR, Emit, NEWLINE, parse, Read, Stop } from "./parsing_dollars.lib.mjs";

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
