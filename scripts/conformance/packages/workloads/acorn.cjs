const { readFileSync } = require("node:fs");
const acorn = require("acorn");

const source = readFileSync(`${process.env.EFFC_PUBLISHED}/luxon/src/duration.js`, "utf8");

module.exports = (visit) => {
  const comments = [];
  const onComment = (_block, text) => comments.push(visit(text.length));
  const tree = acorn.parse(source, { ecmaVersion: "latest", sourceType: "module", locations: true, onComment });
  const refusals = ["let a; let a;", "(a, b) =>", "class A { #x; m() { this.#y } }", "/(?<n>.)(?<n>.)/"].map((text) => {
    try {
      return acorn.parse(text, { ecmaVersion: 2024, onToken: visit });
    } catch (error) {
      return error.message;
    }
  });
  return [tree, comments, refusals];
};
