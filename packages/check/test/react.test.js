// Components, the callbacks that React calls, and effc/react.
import { expectFindings } from "./support";

const untyped = (name, ...paths) => ({
  [`node_modules/${name}/package.json`]: { name },
  ...Object.fromEntries(["index", ...paths].map((path) => [`node_modules/${name}/${path}.js`, ""])),
});
const files = Object.assign(
  untyped("react"),
  untyped("react-dom", "client", "server"),
  untyped("widgets"),
  untyped("@tanstack/react-query"),
);

const prelude = `import React, { createElement, lazy, memo, useCallback, useEffect, useMemo, useState } from "react";
  import { createRoot } from "react-dom/client"; import { Handlers, useHandled, useTask } from "effc/react";
  import { chain, failure, reader, service, sleep, withServices } from "effc/std";
  const User = reader("User"), Locale = reader("Locale", () => "en"), Bad = failure("Bad");
  const root = createRoot(document.body), show = (element) => root.render(element);`;

expectFindings({
  "a component has no handlers, even those around render": `
    const Good = () => <p>{logging(log)}</p>;
    const Bare = () => <p>{log()}</p>; // unhandled!
    const Other = memo(() => <p>{useMemo(() => log(), [])}</p>); // unhandled!
    const Lost = () => <p>{Locale.get()}</p>; // lost-handler!
    class Old extends React.Component { render() { return this.props.read(); } } // unhandled!
    const Made = () => createElement("p", null, ask()); // unhandled!
    const Page = ({ children }) => <main>{[1].map((n) => <Other key={n} />)}{children}</main>;
    const all3 = () => <><Good /><Bare /><Lost /><Old read={log} />{createElement(Made)}</>;
    logging(() => Locale.provide("fr", () => show(<React.StrictMode><Page>{all3()}</Page></React.StrictMode>)));`,
  "nor have listeners, effects and updaters": `
    import { Button, List } from "widgets";
    import { useQuery } from "@tanstack/react-query";
    const Own = ({ onPress }) => <button onClick={onPress} />;
    function App() {
      const [, setCount] = useState(() => logging(log));
      const press = useCallback(() => log(), []);
      useEffect(() => { logging(log); }, []);
      useEffect(() => { log(); }, []); // unhandled!
      useEffect(() => () => ask(), []); // unhandled!
      useQuery({ queryFn: () => User.get() }); // unhandled!
      logging(() => setCount(() => log())); // unhandled!
      const good = [<a onClick={() => logging(log)} />, <Own onPress={() => 1} />, <List renderItem={log} />];
      const plain = <a onClick={press} />; // unhandled!
      const own = <Own onPress={() => log()} />; // unhandled!
      const theirs = <Button onClick={ask} />; // unhandled!
      const held = logging((cap) => <a onClick={() => perform(cap.log())} />); // escape!
      return <div>{good}{plain}{own}{theirs}</div>;
    }
    show(<App />);`,
  "a provider reaches the hooks below it, and nothing else": `
    const Db = service("Db", () => sleep(1));
    const useName = () => useHandled(() => User.get());
    const Name = () => <a onClick={useName()} />;
    const Stray = () => <a onClick={useName()} />; // unhandled!
    const Loaded = () => <p>{useTask(async () => { await 1; log(); Db.get(); return User.get(); }, []).value}</p>;
    const Failing = () => <p>{useTask(() => (sleep(1), Bad.raise(1)), []).value}</p>; // unhandled!
    const Direct = () => <p>{User.get()}</p>; // unhandled!
    const Lost = () => <a onClick={() => Locale.get()} />; // lost-handler!
    const Tree = ({ items }) => <Handlers with={User.as(2)}><Name />{items.map((one) => <Tree items={one} />)}</Handlers>;
    const Session = ({ children }) => (
      <Handlers with={chain(User.as(1), Locale.as("fr"), withServices)}>
        <Handlers effect={Log} clauses={{ log: { abort() {} } }}>{children}</Handlers>
      </Handlers>
    );
    show(<><Session><Name /><Loaded /><Failing /><Direct /><Lost /><Tree items={[[]]} /></Session><Stray /></>);`,
  "a page that a router renders may be below any provider": {
    "main.jsx": `import { lazy } from "react"; import { createRoot } from "react-dom/client";
      import { createRouter } from "widgets"; import { Routed } from "./pages.jsx";
      const Late = lazy(() => import("./pages.jsx"));
      export const router = createRouter([{ element: <Routed /> }]);
      createRoot(document.body).render(<Late />);`,
    "pages.jsx": `import { useHandled, useTask } from "effc/react"; import { reader } from "effc/std";
      const User = reader("User");
      export const Routed = () => <a onClick={useHandled(User.get)} />;
      export const Exported = () => <p>{useTask(User.get, []).value}</p>;
      export const Bare = () => <p>{User.get()}</p>; // unhandled!
      export const row = () => <p>{User.get()}</p>;
      export default () => <p>{useTask(User.get, []).value}</p>; // unhandled!`,
  },
  "a renderer that returns text keeps the handlers, and an unknown one may": `
    import { renderToString } from "react-dom/server";
    import { renderEmail } from "widgets";
    const Name = () => <p>{User.get()}</p>, Page = () => <main><Name /></main>;
    User.provide(1, () => renderToString(<Page />));
    User.provide(1, () => renderEmail(<Page />));
    export const page = () => renderToString(<Page />);
    renderToString(<Page />); // unhandled!`,
  "another runtime's JSX is left alone": {
    "main.jsx": `/** @jsxImportSource hono/jsx */
      import { reader } from "effc/std";
      const User = reader("User"), Name = () => <p>{User.get()}</p>;
      User.provide(1, () => String(<Name />));`,
  },
}, { files, prelude, extension: "jsx" });
