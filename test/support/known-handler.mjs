// The programs in fixtures/javascript import their handler, so the compiler cannot see it. This rewrites one so that
// each case stands in a literal `handle`, which sends the same constructs through the optimiser. With `awaits`, each
// case becomes an async function under `handleAsync`, which is lowered in a way of its own.
//
//   check("label", () => ...)   becomes   show("label", () => handle(Echo, () => ..., { echo: <clause> }))
import { parse } from "@babel/parser";

const PLUGINS = { ts: ["typescript", "decorators", "decoratorAutoAccessors"], sx: ["typescript", "jsx"] };
const SUPPORT = /^.*\{ check, echo \}.*"(.*)\/echo\.cjs".*$/m;

function preamble(support, commonjs) {
  const load = (names, from) => (commonjs ? `const ${names} = require("${from}");` : `import ${names} from "${from}";`);
  return [
    load("{ effect, handle, handleAsync, perform }", "effc"),
    load("{ show, showAsync }", `${support}/show.cjs`),
    'const Echo = effect("Echo", { echo: "once" });',
    "function echo(value) { return perform(Echo.echo(value)); }",
  ].join(" ");
}

export function withKnownHandler(source, file, { clause, awaits }) {
  const { program } = parse(source, { sourceType: "unambiguous", plugins: PLUGINS[file.slice(-2)] ?? [] });
  const cases = program.body.map((node) => node.expression).filter((call) => call?.callee?.name === "check");
  if (cases.length === 0 || !SUPPORT.test(source)) throw new Error(`${file} does not use { check, echo }.`);
  const text = (node) => source.slice(node.start, node.end);
  const rewritten = cases.reduceRight((rest, { start, end, arguments: [label, body] }) => {
    const call = awaits
      ? `await showAsync(${text(label)}, () => handleAsync(Echo, async ${text(body)}, { echo: ${clause} }))`
      : `show(${text(label)}, () => handle(Echo, ${text(body)}, { echo: ${clause} }))`;
    return rest.slice(0, start) + call + rest.slice(end);
  }, source);
  return rewritten.replace(SUPPORT, (_line, support) => preamble(support, program.sourceType === "script"));
}
