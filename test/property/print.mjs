// Writes a generated program as a CommonJS module that exports `main`. Its host supplies `log` and `opaque`.
import { EFFECTS } from "./generate.mjs";

const indent = (text) => text.replace(/^/gm, "  ");
const braces = (lines) => (lines.length > 0 ? `{\n${indent(lines.join("\n"))}\n}` : "{}");
const block = (statements) => braces(statements.map(print));
const hidden = (opaque, text) => (opaque ? `opaque(${text})` : text);

const declarations = ({ locals, closures }) => [...locals.map((name) => `let ${name} = 1;`), ...closures.map(print)];
const statementsOf = (node) => [...declarations(node), ...node.block.map(print), `return ${print(node.result)};`];

function arrow(node, before = []) {
  const lines = statementsOf(node);
  return `(${[...before, ...node.parameters].join(", ")}) => ${lines.length > 1 ? braces(lines) : print(node.result)}`;
}

const PRINTERS = {
  number: ({ value }) => String(value),
  read: ({ name }) => name,
  assign: ({ name, argument }) => `(${name} = ${print(argument)})`,
  mix: ({ left, right }) => `((${print(left)} * 3 + ${print(right)} + 1) % 1009)`,
  choose: ({ test, left, right }) => `(${print(test)} % 2 ? ${print(left)} : ${print(right)})`,
  log: ({ argument }) => `log(${print(argument)})`,
  perform: ({ target, operation, argument }) => `perform(${target}.${operation}(${print(argument)}))`,
  call: ({ name, argument, target }) => `${name}(${print(argument)}, ${target}, 2)`,
  recur: ({ name, argument, capability }) => `${name}(${print(argument)}, ${capability}, left - 1)`,
  mask: ({ effect, body }) => `mask(${effect}, ${arrow(body)})`,
  getter: ({ body }) => `({ get value() ${braces(statementsOf(body))} }).value`,
  reduce: ({ body }) => `[1, 2].reduce(${arrow(body)}, 0)`,
  stash: ({ name }) => `stash.push(${name})`,
  unstash: ({ argument }) => `(stash.shift() ?? Math.abs)(${print(argument)})`,
  resume({ name, method, argument }) {
    if (method === "discard") return `(${print(argument)}, ${name}.discard(), 0)`;
    return `${name}${method ? `.${method}` : ""}(${print(argument)})`;
  },
  handle({ effect, capability, shallow, opaqueBody, opaqueClauses, body, clauses, onReturn }) {
    const members = [...clauses.map(print), ...(onReturn ? [`return: ${arrow(onReturn)},`] : [])];
    const parts = [effect, hidden(opaqueBody, arrow(body, [capability])), hidden(opaqueClauses, braces(members))];
    return `${shallow ? "handleShallow" : "handle"}(${parts.join(", ")})`;
  },
  clause: ({ operation, kind, resume, body }) =>
    `${operation}: ${kind === "plain" ? arrow(body) : `{ ${kind}: ${arrow(body, resume ? [resume] : [])} }`},`,
  named({ name, capability, recursive, body }) {
    const parameters = [...body.parameters, capability, ...(recursive ? ["left"] : [])].join(", ");
    const lines = [...(recursive ? [`if (left === 0) return ${body.parameters[0]};`] : []), ...statementsOf(body)];
    if (name.startsWith("f")) return `function ${name}(${parameters}) ${braces(lines)}`;
    return `const ${name} = (${parameters}) => ${braces(lines)};`;
  },

  do: ({ argument }) => `${print(argument)};`,
  return: ({ argument }) => `return ${print(argument)};`,
  throw: ({ argument }) => `throw ${print(argument)};`,
  break: ({ name }) => `break loop_${name};`,
  continue: ({ name }) => `continue loop_${name};`,
  if: ({ test, consequent, alternate }) =>
    `if (${print(test)} % 2) ${block(consequent)}${alternate.length > 0 ? ` else ${block(alternate)}` : ""}`,
  for({ name, of, count, block: body }) {
    const head = of ? `const ${name} of [${[...Array(count).keys()]}]` : `let ${name} = 0; ${name} < ${count}; ${name}++`;
    return `loop_${name}: for (${head}) ${block(body)}`;
  },
  try: ({ block: body, handler, finaliser }) => [
    `try ${block(body)}`,
    handler ? ` catch (error) ${braces(["log(error.code ?? error);", ...handler.map(print)])}` : "",
    finaliser ? ` finally ${block(finaliser)}` : "",
  ].join(""),
};

const print = (node) => PRINTERS[node.type](node);

export const printProgram = (program) => [
  '"use strict";',
  'const { effect, handle, handleShallow, mask, perform } = require("effc");',
  `const A = effect("A", ${JSON.stringify(EFFECTS.A)});`,
  `const B = effect("B", ${JSON.stringify(EFFECTS.B)}, { ask: (n) => n + 1 });`,
  "const stash = [];",
  ...declarations(program),
  `exports.main = () => ${print(program.result)};`,
].join("\n");
