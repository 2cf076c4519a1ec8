import { useHandled, useTask } from "effc/react";
import { runAsync } from "effc/std";
import { useState } from "react";
import { findTeas, order } from "./shop";

export function Catalogue() {
  const [query, setQuery] = useState("");
  // Each key that is typed cancels the search before it, so an old answer never replaces a newer one.
  const teas = useTask(() => findTeas(query), [query]);
  const buy = useHandled(order);

  return (
    <>
      <input aria-label="Search" placeholder="Search" value={query} onChange={({ target }) => setQuery(target.value)} />
      {teas.status === "running" && <p>Searching…</p>}
      <ul>
        {teas.value?.map((tea) => (
          <li key={tea}>
            {tea} <button onClick={() => runAsync(() => buy(tea))}>Order</button>
          </li>
        ))}
      </ul>
    </>
  );
}
