// A page that lists books. Only the files of fx/ differ between the states of the benchmark.
import { createElement as h, useState } from "react";
import { createRoot } from "react-dom/client";
import { lend, load } from "./fx/index.js";
import { queryFor } from "./query.js";

function Shelf() {
  const [books, setBooks] = useState([]);
  const search = ({ target }) => load(queryFor(target.value)).then(setBooks);
  const report = () => import("./pages/report.js").then(({ show }) => show(books));
  return h(
    "main",
    null,
    h("input", { onChange: search }),
    h("button", { onClick: () => lend(books) }, "Lend all"),
    h("button", { onClick: report }, "Report"),
    books.map(({ title }) => h("p", { key: title }, title)),
  );
}

createRoot(globalThis.document.body).render(h(Shelf));
