// Code that is made at run time. It runs in the division that made it, and template engines need it. But the
// compiler never sees it, so it may not import, and its `eval` does not see the scope around it.
import { isConfined } from "../call";
import { allows, demandSyscall } from "../syscalls/gate";
import { apply, construct, defineProperty, type Fn, getPrototypeOf, pattern, setPrototypeOf } from "../values";
import { fixArrayIterator } from "./unfrozen";

const VM = { kind: "vm" } as const;
/** A comment may stand between the word and its parenthesis. */
const IMPORT = pattern(/(?<![\w$.])import\s*(\(|\/[/*]|<!--|-->)|\.\.\.\s*import\b/);

function checkSource(text: string): string {
  if (text.includes("[")) fixArrayIterator();
  if (IMPORT.test(text)) demandSyscall("import() in evaluated code", [VM]);
  return text;
}

/** A Proxy of `Class` that calls `check` on the arguments in an enclosure, and elsewhere is not even on the stack. */
export function checkingArguments<F extends object>(Class: F, check: (args: unknown[]) => unknown[]): F {
  const call = (target: Fn, self: unknown, args: unknown[]): unknown => apply(target, self, check(args));
  const make = (target: Fn, args: unknown[], newTarget: Fn): object =>
    construct(target, check(args), newTarget) as object;
  const traps = {
    get apply() {
      return isConfined() ? call : undefined;
    },
    get construct() {
      return isConfined() ? make : undefined;
    },
  };
  const proxy = new Proxy(Class, traps as ProxyHandler<F>);
  defineProperty((Class as Fn).prototype as object, "constructor", { value: proxy });
  return proxy;
}

export function tameEvaluators(): void {
  const check = (args: unknown[]): string[] => args.map((arg) => checkSource(`${arg}`));
  const tamed = checkingArguments(Function, check);
  defineProperty(globalThis, "Function", { value: tamed });
  for (const sample of [async function () {}, function* () {}, async function* () {}]) {
    const Class = getPrototypeOf(sample)!.constructor;
    // A bundler may have lowered the sample to a plain function.
    if (Class !== tamed) setPrototypeOf(checkingArguments(Class, check), tamed);
  }

  const { eval: nativeEval } = globalThis;
  const indirect = Object.freeze((source: unknown): unknown =>
    typeof source === "string" ? nativeEval(checkSource(source)) : source,
  );
  defineProperty(globalThis, "eval", {
    get: () => (isConfined() && !allows(VM) ? indirect : nativeEval),
    configurable: false,
  });
}
