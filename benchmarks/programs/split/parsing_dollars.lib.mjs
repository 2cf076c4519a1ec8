import { effect, perform } from "effc";

export const Read = effect("Read", { read: "once" });
export const Emit = effect("Emit", { emit: "once" });
export const Stop = effect("Stop", { stop: "once" });

export const NEWLINE = 10;
export const DOLLAR = 36;

export function parse() {
  for (let count = 0; ; ) {
    const char = perform(Read.read());
    if (char === DOLLAR) count++;
    else if (char === NEWLINE) {
      perform(Emit.emit(count));
      count = 0;
    } else perform(Stop.stop());
  }
}
