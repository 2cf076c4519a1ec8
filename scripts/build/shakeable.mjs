// Bundlers differ in what they take for a side effect, and keep whatever such a statement mentions. webpack keeps a
// class with a computed key, esbuild the read of a property or a sum, and all a class with a static block. None of ours
// has an effect, so each is marked.
const runsCode = ({ computed, type }) => computed || type === "StaticBlock";
const mayBeKept = (init) =>
  /^(Member|Binary)Expression$/.test(init?.type) ||
  (init?.type === "ClassExpression" && (init.superClass !== null || init.body.body.some(runsCode)));

/** The name of an anonymous class comes from its variable, which a call would hide. */
const named = (text, { id, init }) =>
  init.type === "ClassExpression" && !init.id ? text.replace("class", () => `class ${id.name}`) : text;

export const shakeable = {
  name: "shakeable",
  renderChunk(code, _chunk, { format }) {
    if (format !== "es") return null;
    const declarators = this.parse(code).body.flatMap(({ declarations = [] }) => declarations);
    return declarators
      .filter(({ init }) => mayBeKept(init))
      .reduceRight((text, declarator) => {
        const { start, end } = declarator.init;
        const value = named(text.slice(start, end), declarator);
        return `${text.slice(0, start)}/* @__PURE__ */ (() => ${value})()${text.slice(end)}`;
      }, code);
  },
};
