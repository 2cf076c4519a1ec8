// Printing needs no permission, even where a test runner has put its own console in the place of Node's.
import { asRoot, isConfined } from "../call";
import { tied } from "../carry";
import { apply, builtin, type Dictionary, type Fn, isObject, replace } from "../values";
import { harden, removable } from "./harden";

/** The runner's stream sets timers and sends messages. It is given nothing but text, so it can run as the host. */
function printAsHost(stream: object): void {
  replace(stream, "write", (original) => {
    return function (this: unknown, ...args: unknown[]) {
      const [text, done] = args;
      if (!isConfined() || typeof text !== "string") return apply(original, this, args);
      const safe = typeof done === "function" ? [text, tied(done as Fn)] : [text];
      return asRoot(() => apply(original, stream, safe));
    };
  });
}

export function hardenConsole(): void {
  if (console !== builtin<Console>("console")) {
    const { _stdout, _stderr } = console as unknown as Dictionary;
    for (const stream of new Set([_stdout, _stderr]))
      if (isObject(stream) && stream !== process.stdout && stream !== process.stderr) printAsHost(stream);
    // The runner takes its console apart when it is done.
    removable.add(console);
  }
  harden(console, "console", "namespace");
}
