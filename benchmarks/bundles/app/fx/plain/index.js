import { effect, handle, perform } from "effc";
import { send } from "../query.js";

const Api = effect("Api", { send: "once" });
const withApi = (body) => handle(Api, body, { send });

export const load = (query) => withApi(() => perform(Api.send(query)));

export const lend = (books) =>
  withApi(async () => {
    for (const book of books) await perform(Api.send({ lend: book.title }));
  });
