// Warns of an async body that no compiler saw. Nothing carries its handlers across an `await`, so after the first its
// requests go to a default, in silence.
import { catchMisspellings } from "./misspelt";
import type { Fn } from "./model";
import { R } from "./state";

const WARNING =
  "effc: the handlers around this async function end at its first `await`, because effc did not compile it. " +
  'Use `effc run`, `--import effc/register` or a plugin (effc/vite, effc/babel, ...), or import "effc/context".';

/** Comments and quoted strings, in which `await` is only a word. A template counts if it has no code in it. */
const TEXT = /\/\*[^]*?\*\/|\/\/.*|"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'|`(?:\\[^]|\$(?!\{)|[^`\\$])*`/g;
const AWAITS = /(?<![\w$.#])await(?![\w$]|\s*:)/;
/** What the compiler puts at the end of an async body. A minifier renames the variable, but not its methods. */
const COMPILED = /\btask\$|finally\s*\{\s*[\w$]+\.end\(\)/;

const AsyncFunction = /* @__PURE__ */ (() => (async () => {}).constructor)();

/** Reading a function's text is slow. If this many bodies were compiled, a compiler is at work. */
let looksLeft = 32;

function look(body: Fn): void {
  looksLeft--;
  const text = Function.prototype.toString.call(body);
  // `effc/context` carries handlers with no help from the compiler.
  if (R.isAmbient || COMPILED.test(text) || !AWAITS.test(text.replace(TEXT, ""))) return;
  looksLeft = 0;
  console.warn(`${WARNING}\n  ${text.replace(/\s+/g, " ").slice(0, 100)}`);
}

/** `body` has run under a handler, and has given an object. That is not looked at, since a Proxy would notice. */
function notice(body: Fn): void {
  if (body instanceof AsyncFunction && looksLeft > 0) look(body);
}

/** Gives `form` back. A bundle that keeps it has all the help for uncompiled code too. */
export function noticingUncompiled<F>(form: F): F {
  R.notice ??= notice;
  catchMisspellings();
  return form;
}
