// Measures what pure code pays for standing in a compiled file.
import { effect, handle, perform } from "effc";

const Input = effect("Input", { read: "once" });

function fibonacci(n) {
  return n < 2 ? 1 : fibonacci(n - 1) + fibonacci(n - 2);
}

// The one request only gives the compiler something to rewrite: a file with no effect form would be skipped.
export default function run(n) {
  return handle(Input, () => fibonacci(perform(Input.read())), { read: () => n });
}
