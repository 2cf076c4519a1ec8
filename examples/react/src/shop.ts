// The shop's logic, in ordinary functions. It knows nothing of React.
import { effect, perform, type Op } from "effc";
import { failure, service, sleep } from "effc/std";

interface Screen {
  confirm(question: string): Op<boolean>;
  tell(news: string): Op<void>;
}
export const Screen = effect<Screen>("Screen", { confirm: "once", tell: "once" });

export const SoldOut = failure<{ tea: string }>("SoldOut");

// This stands in for a server. A real one is asked with wait((signal) => fetch(url, { signal })).
const Stock = service("Stock", () => new Map([["Assam", 2], ["Darjeeling", 1], ["Sencha", 0]]));

export function findTeas(query: string) {
  sleep(150);
  return [...Stock.get().keys()].filter((tea) => tea.toLowerCase().includes(query.toLowerCase()));
}

export function order(tea: string) {
  if (!perform(Screen.confirm(`Order a tin of ${tea}?`))) return;
  sleep(150);
  const left = Stock.get().get(tea) || SoldOut.raise({ tea });
  Stock.get().set(tea, left - 1);
  perform(Screen.tell(`Ordered ${tea}. ${left - 1} left.`));
}
