import { effect, handle, perform } from "effc";
import { runAsync, wait } from "effc/std";
import { send } from "../query.js";

const Api = effect("Api", { send: "once" });
const withApi = (body) => runAsync(() => handle(Api, body, { send: (request) => wait(send(request)) }));

const Choice = effect("Choice", { flip: "multi" });
const some = (books) => books.filter(() => perform(Choice.flip()));
const bundlesOf = (books) =>
  handle(Choice, () => [some(books)], { flip: { control: (resume) => [...resume(true), ...resume(false)] } });

export const load = (query) => withApi(() => perform(Api.send(query)));

export const lend = (books) => withApi(() => bundlesOf(books).forEach((lend) => perform(Api.send({ lend }))));
