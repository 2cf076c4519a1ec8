// Each case lets one pass break the IR of a real program, and `verify` must name that pass and the fault.
import { parse } from "@babel/parser";
import { sitesOf } from "../src/ir/sites";
import { compile } from "../src/pipeline";

let mockDamage;
jest.mock("../src/passes/normalise-twins", () => ({
  normaliseTwins(given) {
    const module = jest.requireActual("../src/passes/normalise-twins").normaliseTwins(given);
    mockDamage(module);
    return module;
  },
}));

const SOURCE = `import { effect, handle, perform } from "effc";
const State = effect("State", { get: "once" }), Amb = effect("Amb", { flip: "multi" });
function read() { return perform(State.get()); }
function toss() { return perform(Amb.flip()); }
export function total(n) { let sum = 0; while (n--) sum += perform(State.get()); return sum; }
handle(State, () => 1 + read(), { get: () => 1 });
handle(Amb, () => [toss()], { flip: { control: (resume) => [resume(true), resume(false)] } });`;

function compileWith(damage) {
  mockDamage = damage;
  return compile(parse(SOURCE, { sourceType: "module" }), { verify: true });
}

const formOf = ({ forms }, name, kind, isCopy = false) =>
  forms.find((form) => form.source.name === name && form.kind === kind && Boolean(form.region) === isCopy);
const siteOf = (...where) => sitesOf(formOf(...where))[0];
const run = (expression) => ({ type: "ExpressionStatement", expression });
const copyCall = ({ forms }, kind) =>
  forms.filter((form) => form.kind === kind).flatMap(sitesOf).find(({ site }) => site.copy).site;

test("the program passes when nothing is broken", () => expect(compileWith(() => {}).changed).toBe(true));

test.each([
  ["it belongs to an unknown region", (ir) => ir.regions.pop()],
  ["it has no list of its variables", (ir) => (formOf(ir, "total", "frames").variables = undefined)],
  ["does not stand alone", (ir) => {
    const elements = [siteOf(ir, "total", "frames")];
    formOf(ir, "total", "frames").block.body = [run({ type: "ArrayExpression", elements })];
  }],
  ["is outside a clause", (ir) => (siteOf(ir, "total", "frames").site = { kind: "resume" })],
  ["is specialised, but not in an original direct form",
    (ir) => (siteOf(ir, "total", "frames").site = { kind: "handle", region: ir.regions[0] })],
  ["leaves its region", (ir) => (copyCall(ir, "direct").copy = formOf(ir, "toss", "passing", true))],
  ["the call at line 7 would lose its continuation", (ir) => (copyCall(ir, "passing").copy = undefined)],
  ["the perform at line 4 would lose its continuation",
    (ir) => (siteOf(ir, "toss", "passing", true).site.evidence = undefined)],
  ["has evidence, but no handler is passed here", (ir) => (siteOf(ir, "read", "direct").site.evidence = { lift: 0 })],
  ["would jump past a handler",
    (ir) => (siteOf(ir, "read", "direct", true).site.evidence = { lift: 1, clause: "abort" })],
  ["lacks its variables", (ir) => formOf(ir, "total", "direct").locals.clear()],
  ["stands in two places", (ir) => formOf(ir, "toss", "direct").block.body.push(run(siteOf(ir, "read", "direct")))],
  ["belongs to no form", (ir) => ir.forms.splice(ir.forms.indexOf(formOf(ir, "total", "frames")), 1)],
])("finds: %s", (fault, damage) => {
  expect(() => compileWith(damage)).toThrow(new RegExp(`^After normalise: .*${fault}\\.$`));
});
