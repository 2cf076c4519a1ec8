import { transcript } from "../app/orders.ts";

test("the waiter asks for the size first", () => {
  expect(transcript("small", "coffee")).toBe("Size? small. Drink? coffee. small coffee");
});

test("the waiter refuses what is not on the menu", () => {
  expect(() => transcript("small", "gravel")).toThrow(RangeError);
});
