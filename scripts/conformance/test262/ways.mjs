// The forms in which a test is run. Node runs each form first, and a form counts only where Node passes it.
import { parse } from "@babel/parser";
import { isReferenced, traverse } from "@babel/types";
import { builtInOf, callbackEdits } from "./built-ins.mjs";

const LEAVES = /^(Identifier|ThisExpression|(Numeric|Boolean|Null)Literal|CallExpression)$/;
const TARGETS = /^(AssignmentExpression|AssignmentPattern|For(In|Of)Statement)\.left$|^(UpdateExpression|\w+Pattern)\./;

/** Can a call stand in place of this node? Not where the node is assigned to, or is a reference and not a value. */
function isValue(node, ancestors) {
  const { node: parent, key } = ancestors.at(-1);
  const grandparent = ancestors.at(-2)?.node;
  const place = `${parent.type}.${key}`;
  if (node.type === "Identifier" && !isReferenced(node, parent, grandparent)) return false;
  if (place !== "AssignmentPattern.right" && TARGETS.test(place)) return false;
  if (["callee", "tag", "params", "id"].includes(key) || parent.shorthand) return false;
  return parent.type !== "PrivateName" && !["typeof", "delete"].includes(parent.operator);
}

function suspendEverywhere(source) {
  const edits = [];
  traverse(parse(source, { sourceType: "script" }).program, (node, ancestors) => {
    if (LEAVES.test(node.type) && isValue(node, ancestors)) edits.push([node.start, " $echo("], [node.end, ")"]);
  });
  return edited(source, edits);
}

function edited(source, edits) {
  let result = "";
  let copied = 0;
  for (const [at, text, dropped = 0] of edits.sort(([a], [b]) => a - b)) {
    result += source.slice(copied, at) + text;
    copied = Math.max(copied, at + dropped);
  }
  return result + source.slice(copied);
}

const underHandler = (body) => `$underControl(function () { $echo(0); ${body}\n}, this);`;

export const WAYS = {
  compiled: (source) => source,
  handled: underHandler,
  suspended: (source) => underHandler(suspendEverywhere(source)),
  callbacks: (source, name) => underHandler(edited(source, callbackEdits(source, builtInOf(name).split("/").at(-1)))),
};

/** The tests of the built-ins have the last form, and those of the language the others. */
export const suits = (way, name) => (way === "callbacks") === name.startsWith("built-ins/");

/** Defines the names above for Node's own run. */
export const PLAIN_PRELUDE = `
  function $echo(value) { return value; }
  function $entering(value) { return value; }
  function $left(value) { return value; }
  function $underControl(body, self) { body.call(self); }`;

/** And for a compiled run. Where nothing can be captured (a getter, a constructor, a later task), an echo only returns. */
export const HANDLER_PRELUDE = `
  const { effect, handle, perform } = require("effc");
  const Echo = effect("Echo", { echo: "once" });
  let suspensions = 0;
  // An error is slow to make, and a few tests loop over every code point behind a barrier.
  let refusalsLeft = 1000;
  function $echo(value) {
    if (refusalsLeft === 0) return value;
    try {
      return perform(Echo.echo(value));
    } catch (error) {
      const { code } = error;
      if (code !== "EFFC_BARRIER" && code !== "EFFC_UNHANDLED" && code !== "EFFC_ESCAPED") throw error;
      refusalsLeft--;
      return value;
    }
  }
  function $underControl(body, self) {
    let step = handle(Echo, () => body.call(self), {
      echo: { control: (resume, value) => ({ resume, value }) },
      return: () => null,
    });
    for (; step; suspensions++) step = step.resume(step.value);
  }
  let atEntry = 0;
  let twinRuns = 0;
  function $entering(value) { atEntry = suspensions; return value; }
  function $left(value) { if (suspensions > atEntry) twinRuns++; atEntry = Infinity; return value; }
  function $counts() { return { suspensions, twinRuns }; }`;
