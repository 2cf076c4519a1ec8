// The JavaScript for each kind of node. print.mjs declares the names that it takes for granted.

const indent = (text) => text.replace(/^/gm, "  ");
const braces = (lines) => (lines.length > 0 ? `{\n${indent(lines.join("\n"))}\n}` : "{}");
const block = (statements) => braces(statements.map(print));
const hidden = (opaque, text) => (opaque ? `opaque(${text})` : text);

export const variable = (name) => `let ${name} = 1;`;
const declarations = (node) => [...node.locals.map(variable), ...node.declarations.map(print)];
const statementsOf = (node) => [...declarations(node), ...node.block.map(print), `return ${print(node.result)};`];

function arrow(node, before = []) {
  const lines = statementsOf(node);
  return `(${[...before, ...node.parameters].join(", ")}) => ${lines.length > 1 ? braces(lines) : print(node.result)}`;
}

const method = (name, body) => `${name}(${body.parameters.join(", ")}) ${braces(statementsOf(body))}`;

/** The members of a clauses object, or with `inClass` of a class. */
function membersOf({ field, helpers, members, onReturn }, inClass) {
  const property = (key, value) => (inClass ? `${key} = ${value};` : `${key}: ${value},`);
  const asMethod = (name, body) => method(name, body) + (inClass ? "" : ",");
  const clause = ({ operation, kind, resume, body, method: isMethod }) => {
    if (isMethod) return asMethod(operation, body);
    return property(operation, kind === "plain" ? arrow(body) : `{ ${kind}: ${arrow(body, resume ? [resume] : [])} }`);
  };
  return braces([
    ...(field ? [property(field, 1)] : []),
    ...members.map(clause),
    ...helpers.map(({ name, body }) => asMethod(name, body)),
    ...(onReturn ? [property("return", arrow(onReturn))] : []),
  ]);
}

function functionValue({ capability, recursive, body }, separator) {
  const parameters = [...body.parameters, capability, ...(recursive ? ["left"] : [])].join(", ");
  const lines = [...(recursive ? [`if (left === 0) return ${body.parameters[0]};`] : []), ...statementsOf(body)];
  return `(${parameters})${separator}${braces(lines)}`;
}

const PRINTERS = {
  number: ({ value }) => String(value),
  read: ({ name }) => name,
  assign: ({ name, argument }) => `(${name} = ${print(argument)})`,
  mix: ({ left, right }) => `((${print(left)} * 3 + ${print(right)} + 1) % 1009)`,
  choose: ({ test, left, right }) => `(${print(test)} % 2 ? ${print(left)} : ${print(right)})`,
  log: ({ argument }) => `log(${print(argument)})`,
  perform: ({ target, operation, argument }) => `perform(${target}.${operation}(${print(argument)}))`,
  call: ({ name, argument, target, hidden: opaque }) => `${hidden(opaque, name)}(${print(argument)}, ${target}, 2)`,
  recur: ({ name, argument, capability }) => `${name}(${print(argument)}, ${capability}, left - 1)`,
  mask: ({ effect, body }) => `mask(${effect}, ${arrow(body)})`,
  getter: ({ body }) => `({ get value() ${braces(statementsOf(body))} }).value`,
  reduce: ({ body }) => `[1, 2].reduce(${arrow(body)}, 0)`,
  stash: ({ name }) => `stash.push(${name})`,
  unstash: ({ argument }) => `(stash.shift() ?? Math.abs)(${print(argument)})`,
  resume({ name, method: member, argument }) {
    if (member === "discard") return `(${print(argument)}, ${name}.discard(), 0)`;
    return `${name}${member ? `.${member}` : ""}(${print(argument)})`;
  },
  handle({ effect, capability, shallow, opaqueBody, opaqueClauses, body, clauses, name, form }) {
    const action = hidden(opaqueBody, arrow(body, [capability]));
    if (form === "wrapper") return `${name}(${action})`;
    const handler = clauses ? hidden(opaqueClauses, membersOf(clauses)) : form === "class" ? `new ${name}()` : name;
    return `${shallow ? "handleShallow" : "handle"}(${effect}, ${action}, ${handler})`;
  },
  immediate: ({ body }) => `(${arrow(body)})()`,

  constant: ({ name }) => name,
  rebind: ({ name, target, bySetter, argument }) =>
    `(${bySetter ? `set_${name}(${target})` : `${name} = ${target}`}, ${print(argument)})`,
  trigger: ({ name, kind }) => ({ builtIn: "Math.cbrt(8)", valueOf: `(${name} * 1)`, getter: `${name}.value` })[kind],
  template: ({ argument }) => `tag\`<\${${print(argument)}}>\``,
  class: ({ name, value, body }) =>
    `(class ${name} ${braces([`static #secret = ${value};`, method("static run", body)])}).run()`,
  secret: ({ name }) => `${name}.#secret`,
  field: ({ field }) => `this.${field}`,
  setField: ({ field, argument }) => `(this.${field} = ${print(argument)})`,
  help: ({ name, argument }) => `this.${name}(${print(argument)})`,
  lend: ({ body }) => `(shelf.closure = ${arrow(body)}, 0)`,
  borrow: () => "shelf.closure()",
  store: ({ argument }) => `store(${print(argument)})`,
  pop: ({ argument }) => `(list.pop(), ${print(argument)})`,
  walk({ method: name, body }) {
    const use = { map: "", from: "", flatMap: " % 2 ? list : [item]" }[name] ?? " % 2";
    const callback = `(item = 0) => (${arrow(body)})(item)${use}`;
    return `digest(${name === "from" ? `Array.from(list, ${callback})` : `list.${name}(${callback})`})`;
  },

  named(node) {
    if (node.form === "function") return `function ${node.name}${functionValue(node, " ")}`;
    const declaration = `${node.form === "const" ? "const" : "var"} ${node.name} = ${functionValue(node, " => ")};`;
    return node.form === "unassigned" ? `if (opaque(false)) ${braces([declaration])}` : declaration;
  },
  alias: ({ name, target }) => `const ${name} = ${target};`,
  lateConstant: ({ name, value }) => `const ${name} = opaque(${value});`,
  slot: ({ name, target, inLibrary }) =>
    `let ${name} = ${target};${inLibrary ? `\nconst set_${name} = (value) => { ${name} = value; };` : ""}`,
  hook({ name, kind, body }) {
    if (kind === "builtIn") return `Math.cbrt = ${arrow(body)};`;
    return `const ${name} = ${braces([method(kind === "getter" ? "get value" : "valueOf", body)])};`;
  },
  provider({ name, form, effect, clauses }) {
    if (form === "class") return `class ${name} ${membersOf(clauses, true)}`;
    const literal = membersOf(clauses);
    return `const ${name} = ${form === "const" ? literal : `(body) => handle(${effect}, body, ${literal})`};`;
  },

  do: ({ argument }) => `${print(argument)};`,
  return: ({ argument }) => `return ${print(argument)};`,
  throw: ({ argument }) => `throw ${print(argument)};`,
  break: ({ name }) => `break loop_${name};`,
  continue: ({ name }) => `continue loop_${name};`,
  if: ({ test, consequent, alternate }) =>
    `if (${print(test)} % 2) ${block(consequent)}${alternate.length > 0 ? ` else ${block(alternate)}` : ""}`,
  for({ name, of, count, declarations: closures, block: body }) {
    const variables = [`${name} = 0`, ...closures.map((node) => `${node.name} = ${functionValue(node, " => ")}`)];
    const values = [...Array(count).keys()];
    const head = of ? `const ${name} of [${values}]` : `let ${variables.join(", ")}; ${name} < ${count}; ${name}++`;
    return `loop_${name}: for (${head}) ${block(body)}`;
  },
  try: ({ block: body, handler, finaliser }) => [
    `try ${block(body)}`,
    handler ? ` catch (error) ${braces(["log(error.code ?? error.name ?? error);", ...handler.map(print)])}` : "",
    finaliser ? ` finally ${block(finaliser)}` : "",
  ].join(""),
};

export const print = (node) => PRINTERS[node.type](node);
