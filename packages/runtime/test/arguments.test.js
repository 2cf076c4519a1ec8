import { bindHandlers, effect, handle, handleAsync, mask, perform } from "effc";

const Ask = effect("Ask", { ask: "once" });
const body = () => 1;

test.each([
  [() => effect({ ask: "once" }), /an effect's name, but got object/],
  [() => effect("A", ["ask"]), /the operations of A/],
  [() => effect("A", { ask: "twice" }), /"once" or "multi" for A\.ask, but got "twice"/],
  [() => effect("A", { return: "once" }), /other than that of the return clause/],
  [() => effect("A", { ask: "once" }, { ask: { abort: body } }), /a plain default for ask/],
  [() => perform(Ask.ask), /a request, as in perform\(State\.get\(\)\), but got function/],
  [() => handle({}, body, {}), /an effect, but got object/],
  [() => handle(Ask, 1, {}), /a function as the body/],
  [() => handle(Ask, body), /an object of clauses, but got undefined/],
  [() => handle(Ask, body, { ask: 1 }), /as the clause for Ask\.ask, but got number/],
  [() => handle(Ask, body, { ask: { abort: body, control: body } }), /as the clause for Ask\.ask/],
  [() => handle(Ask, body, { return: 1 }), /a function as the return clause/],
  [() => handle([Ask, effect("B", { ask: "once" })], body, {}), /Ask\.ask and B\.ask share a name/],
  [() => handleAsync(Ask, null, {}), /a function as the body, but got null/],
  [() => mask(Ask), /a function as the body/],
  [() => bindHandlers("f"), /a function/],
])("bad arguments get a clear TypeError (%#)", (run, message) => {
  expect(run).toThrow(TypeError);
  expect(run).toThrow(message);
});

test("an operation may have the name of a method that every object inherits", () => {
  const Show = effect("Show", { toString: "once" });
  const inner = () => handle(Show, () => perform(Show.toString()), {});
  expect(handle(Show, inner, { toString: () => "outer" })).toBe("outer");
});
