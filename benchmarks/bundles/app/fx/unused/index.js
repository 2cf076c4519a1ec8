import { send } from "../query.js";

export const load = (query) => send(query);

export async function lend(books) {
  for (const book of books) await send({ lend: book.title });
}
