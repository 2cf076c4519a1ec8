// Checkout: a dependency and a typed failure, in plain code.
import { failure, reader } from "effc/std";

interface Shop { price(item: string): number | undefined }
const Shop = reader<Shop>("Shop");
const SoldOut = failure<{ item: string }>("SoldOut");

// No async, no yield*, and no extra parameter.
function priceOf(item: string): number {
  return Shop.get().price(item) ?? SoldOut.raise({ item });
}
function total(cart: string[]): number {
  return cart.map(priceOf).reduce((a, b) => a + b, 0);
}

// A caller gets the failure as a value, and supplies the shop.
function checkout(cart: string[]): string {
  const bill = SoldOut.attempt(() => total(cart));
  return bill.ok ? `Pay ${bill.value}` : `No ${bill.error.item}`;
}
const prices: Record<string, number> = { tea: 3, cake: 4 };
Shop.provide({ price: (item) => prices[item] }, () => {
  console.log(checkout(["tea", "cake"])); // => Pay 7
  console.log(checkout(["tea", "scones"])); // => No scones
});
