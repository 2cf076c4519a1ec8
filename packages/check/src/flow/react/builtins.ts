// The functions of React that call, keep or render what they are given. The others are treated as any package's.
import { INTRINSICS } from "../../std/model";
import { argumentsOf, NO_ARGUMENTS, type Call } from "../activations";
import type { Analysis } from "../analysis";
import type { Builtin } from "../builtins/globals";
import { invoke } from "../calls";
import { giveAway } from "../foreign";
import { allocate, collection, copyProperties, define, get, settle, tuple } from "../objects";
import { uncompiled } from "../packages";
import { addEntry, demandFor } from "../rows";
import { isFunction, JUST_DATA, JUST_GIVEN, Native, NONE, unionOf, type Values } from "../values";
import { callComponent, callFromReact, makeElement, renderRoot } from "./render";
import { Provision } from "./state";

const first: Builtin = (_, call) => call.args.at(0);
const callFirst = (a: Analysis, call: Call): Values =>
  invoke(a, call.args.at(0).filter(isFunction), uncompiled(call, NONE));

const effect: Builtin = (a, call) => {
  const cleanups = callFromReact(a, call, call.args.at(0).filter(isFunction), NO_ARGUMENTS);
  callFromReact(a, call, cleanups.filter(isFunction), NO_ARGUMENTS);
  return NONE;
};

const useState: Builtin = (a, call) => {
  callFirst(a, call);
  const set = (use: Call): Values => {
    giveAway(a, use);
    // What a promise or a list passes to the setter is a value, and not an updater.
    if (!use.callback) callFromReact(a, use, use.args.at(0).filter(isFunction), argumentsOf(JUST_GIVEN));
    return NONE;
  };
  const setter = call.caller.once(call.site, "setter", () => new Native(call.caller, set));
  return tuple(a, call, [JUST_GIVEN, [setter]], "state");
};

const lazy: Builtin = (a, call) => {
  const load = (use: Call): Values => {
    const modules = settle(a, invoke(a, a.read(component.held), { ...use, args: NO_ARGUMENTS, callback: true }));
    return unionOf(get(a, use, modules, "default"), (type) => callComponent(a, use, type, use.args.at(0)));
  };
  const component: Native = call.caller.once(call.site, "lazy", () => new Native(call.caller, load));
  // We cannot tell what it leads to without loading it.
  component.relevant = true;
  a.write(component.held, call.args.at(0));
  return [component];
};

const createElement: Builtin = (a, call) => {
  const props = allocate(call, "object", "props");
  const children = call.args.from(2);
  copyProperties(a, call, call.args.at(1), (name, values) => define(a, props, name, values));
  if (children.all.length > 0)
    define(a, props, "children", children.list.length > 1 ? collection(a, call, "array", children.all) : children.all);
  return [makeElement(a, call, call.args.at(0), [props])];
};

const onClient =
  (index: number): Builtin =>
  (a, call) => (renderRoot(a, call, call.args.at(index), "react"), JUST_GIVEN);
const inPlace: Builtin = (a, call) => (renderRoot(a, call, call.args.at(0), call.caller), JUST_DATA);

const SERVER = ["", ".browser", ".edge", ".node"].flatMap((kind) =>
  ["renderToString", "renderToStaticMarkup"].map((name) => `react-dom/server${kind}.${name}`),
);

export const reactBuiltins = (): Record<string, Builtin> => ({
  "react.createElement": createElement,
  "react.forwardRef": first,
  "react.lazy": lazy,
  "react.memo": first,
  "react.useCallback": first,
  "react.useEffect": effect,
  "react.useInsertionEffect": effect,
  "react.useLayoutEffect": effect,
  "react.useMemo": callFirst,
  "react.useState": useState,
  "react-dom.createPortal": first,
  "react-dom.render": onClient(0),
  "react-dom/client.createRoot().render": onClient(0),
  "react-dom/client.hydrateRoot": onClient(1),
  ...Object.fromEntries(SERVER.map((path) => [path, inPlace])),

  [`${INTRINSICS}.useEffect`]: effect,
  [`${INTRINSICS}.providers`]: (a, { caller, site }) =>
    a.read(caller.once(site, "providers", () => addEntry(a, caller, demandFor(a.react.providers), site)).to.answer),
  [`${INTRINSICS}.provide`](a, { caller, site, args }) {
    const provision = caller.once(site, "provision", () => new Provision(caller, site));
    define(a, provision, "under", args.at(0));
    define(a, provision, "children", args.at(1));
    return [provision];
  },
});
