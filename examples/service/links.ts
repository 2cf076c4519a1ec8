// The logic of a link shortener. It is ordinary functions: none is async, and none is handed a store or a clock.
import { failure, now, reader, retry, timeout, wait } from "effc/std";

export interface Link {
  url: string;
  expires: number;
}

export interface Store {
  get(name: string): Promise<Link | undefined>;
  /** Stores `link` unless the name is taken, and says whether it did. */
  add(name: string, link: Link): Promise<boolean>;
}

export const Store = reader<Store>("Store");
export const Refused = failure<{ status: number; reason: string }>("Refused");

export const LIFETIME = 24 * 60 * 60 * 1000;

/** A read is safe to repeat, so one that hangs or fails gets two more tries. */
const read = (name: string) =>
  retry(() => timeout(500, () => wait(Store.get().get(name))), { delay: (attempt) => 100 * attempt });

export function shorten(name: string, url: string): Link {
  if (!/^[a-z\d-]{1,40}$/.test(name)) Refused.raise({ status: 400, reason: "A name has letters, digits and dashes." });
  if (!/^https?:/.test(url) || !URL.canParse(url)) Refused.raise({ status: 400, reason: "That is not a web address." });
  const link = { url: new URL(url).href, expires: now() + LIFETIME };
  return wait(Store.get().add(name, link)) ? link : Refused.raise({ status: 409, reason: "That name is taken." });
}

export function follow(name: string): string {
  const link = read(name) ?? Refused.raise({ status: 404, reason: "There is no such link." });
  return now() < link.expires ? link.url : Refused.raise({ status: 410, reason: "That link has expired." });
}
