// Renders elements as React would. React calls components, listeners and effects from its own stack, so each of those
// is a root, whatever is around `root.render`. A provider's handlers reach only the hooks of effc/react.
import type TS from "typescript";
import { ts } from "../../typescript";
import { Activation, Arguments, argumentsOf, BARRIER, NO_ARGUMENTS, type Call } from "../activations";
import type { Analysis } from "../analysis";
import { callback, callMethod, construct, invoke, newRoot } from "../calls";
import { answerByDefault } from "../forms";
import { define, field, get, getOne, iterate, ownNames, settle, type Place } from "../objects";
import { anything, keep } from "../packages";
import { isRelevant } from "../relevance";
import { answer, connect } from "../rows";
import { ANY, Cell, Closure, DATA, Foreign, isFunction, JUST_GIVEN, Native, NONE, Thing } from "../values";
import { unionOf, type Value, type Values } from "../values";
import { Element, Provision, type Surroundings } from "./state";

/** A recursive component may put a provider at each level. */
const MOST_REPEATS = 3;
const LIFECYCLE = ["componentDidMount", "componentDidUpdate", "componentWillUnmount"];

export function makeElement(a: Analysis, { caller, site }: Place, type: Values, props: Values): Element {
  const element = caller.once(site, "element", () => new Element(caller, site));
  a.react.elements.add(element);
  define(a, element, "type", type);
  define(a, element, "props", props);
  return element;
}

function surroundings(at: Place, host: Surroundings["host"], under: Values): Surroundings {
  return at.caller.once(at.site, `surroundings ${typeof host === "string" ? host : host.id}`, () => ({
    mark: new Activation("kept", at.site, at.caller),
    host,
    under: Object.assign(new Cell(undefined), { values: under }),
    inside: new Set(),
    providers: [],
  }));
}

/** Renders a whole tree, which has no provider above it. */
export function renderRoot(a: Analysis, at: Place, nodes: Values, host: "react" | Activation): void {
  const runBody = (call: Call): Values => invoke(a, call.args.at(0), callback(call, NO_ARGUMENTS, NONE, false));
  const bare = at.caller.once(at.site, "no providers", () => new Native(at.caller, runBody));
  a.react.hosts.add(host === "react" ? host : "other");
  render(a, at, nodes, surroundings(at, host, [bare]));
}

/** A package that is given an element may render it at once, as a testing library does, or anywhere. */
export function renderElsewhere(a: Analysis, at: Place, values: Values): void {
  const elements = values.filter((value) => value instanceof Element);
  if (elements.length > 0) render(a, at, elements, surroundings(at, "unknown", JUST_GIVEN));
}

/**
 * Renders, under providers that we do not know, what no root was seen to reach: the pages of a router or a framework,
 * or the components of a library. Says whether there was anything.
 */
export function renderRest(a: Analysis): boolean {
  const { elements, rendered, hosts } = a.react;
  const host = hosts.has("other") && !hosts.has("react") ? "unknown" : "react";
  const before = rendered.size;
  const renderAlone = (element: Element): void => {
    const at = { caller: element.owner, site: element.site };
    const start = new Activation("kept", at.site, at.caller);
    start.run = () => render(a, at, [element], surroundings(at, host, JUST_GIVEN));
    a.start(start);
    a.drain();
  };
  // An element is made after those inside it.
  for (const element of [...elements].reverse()) if (!rendered.has(element.site)) renderAlone(element);
  for (const { closure } of new Set([...elements].map(({ owner }) => owner))) {
    if (!closure || rendered.has(closure.code.node) || !isLoneComponent(closure) || !isRelevant(closure)) continue;
    renderAlone(makeElement(a, { caller: closure.owner, site: closure.code.node }, [closure], JUST_GIVEN));
  }
  return rendered.size > before;
}

/** It makes elements, is named as components are, and no code here calls it. */
const isLoneComponent = ({ code, activations }: Closure): boolean =>
  /^(?:[A-Z]\w*|default)$/.test(code.name ?? "") &&
  activations.every(({ callers }) =>
    callers.every(({ call: { caller } }) => caller.kind === "probe" || caller.kind === "kept"),
  );

function render(a: Analysis, at: Place, nodes: Values, around: Surroundings): void {
  const pending = new Set(nodes);
  for (const node of pending) {
    let inner = NONE;
    if (node instanceof Provision) provide(a, node, around);
    else if (node instanceof Element) inner = renderElement(a, node, around);
    else if (node instanceof Thing && node.shape === "promise") inner = settle(a, [node]);
    else if (node instanceof Thing && node.shape === "array") inner = iterate(a, at, [node]);
    for (const one of inner) pending.add(one);
  }
}

function provide(a: Analysis, provision: Provision, outer: Surroundings): void {
  const { owner, site } = provision;
  const at = { caller: owner, site };
  if (outer.providers.filter((one) => one === owner.site).length >= MOST_REPEATS) return;
  const around = owner.once<Surroundings>(site, `below ${outer.mark.id}`, () => ({
    mark: new Activation("kept", site, owner),
    host: outer.host,
    under: field(provision, "under"),
    inside: new Set(),
    providers: [...outer.providers, owner.site],
  }));
  // A body that does nothing shows which handlers the providers install, for `lost-handler`.
  const body = around.mark.once(
    site,
    "body",
    () => new Native(owner, ({ caller }) => (around.inside.add(caller), NONE)),
  );
  keep(a, { caller: around.mark, site }, a.read(around.under), argumentsOf([body]));
  render(a, at, a.read(field(provision, "children")), around);
}

/** Gives the nodes that are rendered in the element's place, other than by a component of the program's own. */
function renderElement(a: Analysis, element: Element, around: Surroundings): Values {
  const at = { caller: element.owner, site: element.site };
  const types = a.read(field(element, "type"));
  a.react.rendered.add(element.site);
  // Most of a tree has nothing to do with effects, and is analysed one function at a time like any uncalled code.
  if (!isRelevant(element)) return NONE;
  if (types.some(isFunction)) element.owner.once(at.site, `render ${around.mark.id}`, () => mount(a, element, around));
  const isTag = types.includes(DATA);
  // A package that does not use effc supplies no handlers. Any other component that we cannot see may.
  if (!isTag && !types.some((type) => type instanceof Foreign && type.origin === "package")) return NONE;
  const props = a.read(field(element, "props")).filter((one): one is Thing => one.constructor === Thing);
  for (const name of new Set(props.flatMap((one) => ownNames(a, one)))) {
    const functions = unionOf(props, (one) => getOne(a, at, one, name)).filter(isFunction);
    const place = { ...at, site: attributeOf(element.site, name) };
    if (isTag ? name !== ANY : /^on[A-Z]/.test(name)) callFromReact(a, place, functions, anything(JUST_GIVEN), around);
    else keep(a, place, functions, anything(JUST_GIVEN));
  }
  return get(a, at, props, "children");
}

function attributeOf(site: TS.Node, name: string): TS.Node {
  const attributes = ts.isJsxOpeningLikeElement(site) ? site.attributes.properties : undefined;
  return attributes?.find((one) => one.name?.getText() === name) ?? site;
}

/** Calls a listener, an effect or an updater. */
export function callFromReact(a: Analysis, at: Place, callees: Values, args: Arguments, around?: Surroundings): Values {
  if (!callees.some((callee) => isRelevant(callee))) return NONE;
  const root = at.caller.once(at.site, "react", () => Object.assign(newRoot(a, at), { react: "callback" as const }));
  if (around?.inside.size) a.react.supplied.set(root, around.inside);
  return invoke(a, callees, { caller: root, site: at.site, self: NONE, args, callback: true });
}

function mount(a: Analysis, element: Element, around: Surroundings): Activation {
  const { owner, site } = element;
  const { host } = around;
  const caller = host === "react" ? newRoot(a, { caller: owner, site }) : new Activation("kept", site, owner);
  caller.react = "component";
  caller.context = around.mark;
  caller.watcher = caller;
  a.react.supplied.set(caller, around.inside);
  if (host instanceof Activation) {
    const barrier = "React's renderer, which effc does not compile";
    connect(
      a,
      { caller: host, site: around.mark.site, self: NONE, args: NO_ARGUMENTS, flags: BARRIER, barrier },
      caller,
    );
  }
  caller.run = () => {
    const at = { caller, site };
    const props = a.read(field(element, "props"));
    const types = a.read(field(element, "type")).filter(isFunction);
    const nodes = unionOf(types, (type) => callComponent(a, at, type, props));
    for (const entry of caller.row) if (entry.operation === a.react.providers) answer(a, entry, a.read(around.under));
    if (host === "react") answerByDefault(a, caller);
    render(a, at, nodes, around);
  };
  a.start(caller);
  return caller;
}

export function callComponent(a: Analysis, at: Place, type: Value, props: Values): Values {
  const call = { caller: at.caller, site: at.site, self: NONE, args: new Arguments([props], JUST_GIVEN), direct: true };
  if (type instanceof Closure) a.react.rendered.add(type.code.node);
  if (!(type instanceof Closure) || type.code.kind !== "constructor") return invoke(a, [type], call);
  const self = construct(a, [type], call).filter((one) => one instanceof Thing);
  for (const instance of self) define(a, instance, "props", props);
  const has = (name: string): boolean => get(a, at, self, name).some((method) => method instanceof Closure);
  for (const name of LIFECYCLE.filter(has)) callMethod(a, name, { ...call, self });
  return has("render") ? callMethod(a, "render", { ...call, self }) : NONE;
}
