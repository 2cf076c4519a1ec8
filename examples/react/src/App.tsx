// What the shop's operations mean on this page.
import { Handlers } from "effc/react";
import { wait, withServices } from "effc/std";
import { useState } from "react";
import { Catalogue } from "./Catalogue";
import { Screen, SoldOut } from "./shop";

export function App() {
  const [news, tell] = useState("");
  const [dialog, setDialog] = useState<{ question: string; answer(yes: boolean): void }>();

  function confirm(question: string) {
    try {
      return wait(new Promise<boolean>((answer) => setDialog({ question, answer })));
    } finally {
      setDialog(undefined);
    }
  }

  return (
    <Handlers with={withServices}>
      <Handlers with={(body) => SoldOut.catch(body, ({ tea }) => tell(`${tea} is sold out.`))}>
        <Handlers effect={Screen} clauses={{ confirm, tell }}>
          <h1>Tea shop</h1>
          <fieldset disabled={dialog !== undefined}>
            <Catalogue />
          </fieldset>
          <p role="status">{news}</p>
          {dialog && (
            <dialog open>
              <p>{dialog.question}</p>
              <button onClick={() => dialog.answer(true)}>Yes</button>{" "}
              <button onClick={() => dialog.answer(false)}>No</button>
            </dialog>
          )}
        </Handlers>
      </Handlers>
    </Handlers>
  );
}
