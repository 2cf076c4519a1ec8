import { expect, test } from "vitest";
import { transcript } from "../app/orders.ts";

test("the waiter asks for the size first", () => {
  expect(transcript("small", "coffee")).toBe("Size? small. Drink? coffee. small coffee");
});
