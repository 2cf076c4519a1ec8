// Every connection goes through `Socket.prototype.connect`, whichever module asked for it. The gates above that one
// are for connections that are kept open, and the gates below it for a socket's native handle.
import type { Socket } from "node:net";
import { audit } from "../audit";
import { asRoot, calls, isConfined } from "../call";
import type { Division } from "../division";
import { type Rule, splitAddress } from "../policy";
import { apply, builtin, defineProperty, type Dictionary, type Fn, isObject, replace } from "../values";
import { demandShared } from "../builtins/writes";
import { demandSyscall, gate } from "./gate";
import { addressRule, covers } from "./rules";

type Net = typeof import("node:net") & { _normalizeArgs(args: unknown[]): [Dictionary, Fn | null] };
const ANYWHERE: Rule[] = [{ kind: "net" }];

/** A socket file, or a look-up of the caller's own, could lead anywhere. */
function destination({ host, port, path, lookup }: Dictionary): Rule[] {
  if (path || lookup || isObject(host) || isObject(port)) return ANYWHERE;
  return [addressRule(String(host || "localhost"), port)];
}

function urlRule(url: URL): Rule[] {
  if (url.protocol === "data:" || url.protocol === "blob:") return [];
  return [addressRule(url.hostname, url.port || (/^(https|wss):/.test(url.protocol) ? 443 : 80))];
}

function gateSockets(net: Net): void {
  const fixed = (args: unknown[]): Dictionary => {
    const [options, callback] = Array.isArray(args[0]) ? (args[0] as [Dictionary, Fn]) : net._normalizeArgs(args);
    const copy = { ...options };
    args.splice(0, args.length, copy, ...(callback ? [callback] : []));
    return copy;
  };
  gate(net.Socket.prototype, "connect", {
    name: "net.connect",
    needs: (args) => destination(fixed(args)),
    fail(error, socket) {
      // Until then it keeps what is written to it, as one that is connecting does.
      setImmediate(() => (socket as Socket).destroy(error));
      return Object.assign(socket as Socket, { connecting: true });
    },
  });
  gate(net.Server.prototype, "listen", {
    name: "net.listen",
    needs(args) {
      const backlog = args.slice(1).find((arg) => typeof arg === "number");
      const options = fixed(args);
      options.backlog ??= backlog;
      if (["fd", "handle", "_handle"].some((key) => key in options)) return ANYWHERE;
      const [need] = destination({ port: 0, ...options, host: options.host || "0.0.0.0" });
      // Port 0 is whichever port is free.
      return [{ kind: "net", target: need.target?.replace(/:0$/, ":*") }];
    },
  });
}

/** By now a name has become an address, so any name that was granted with this port will do. */
function gateHandles(net: Net, binding: (name: string) => Record<string, Fn>): void {
  const isName = (rule: Rule, port: unknown): boolean => {
    const [host, granted] = (rule.kind === "net" && splitAddress(rule.target ?? "")) || [];
    return host !== undefined && !net.isIP(host) && (granted === "*" || Number(granted) === port);
  };
  const check = (address: unknown, port: unknown): void => {
    const needs = destination({ host: address === "::" ? "0.0.0.0" : address, port });
    const isGranted = ({ rules }: Division): boolean =>
      rules.some((rule) => covers(rule, needs[0]) || isName(rule, port));
    if (!audit.on && !calls().every(({ division }) => isGranted(division))) demandSyscall("a socket's handle", needs);
  };
  const tcp = binding("tcp_wrap").TCP.prototype as object;
  for (const [key, at] of Object.entries({ connect: 1, connect6: 1, bind: 0, bind6: 0 })) {
    replace(tcp, key, (original) => {
      return function (this: unknown, ...args: unknown[]) {
        if (isConfined()) check(args[at], args[at + 1]);
        return apply(original, this, args);
      };
    });
  }
  const pipe = binding("pipe_wrap").Pipe.prototype as object;
  for (const key of ["connect", "bind"]) gate(pipe, key, { name: "a pipe's handle", needs: () => ANYWHERE });
  for (const holder of [tcp, pipe]) gate(holder, "open", { name: "a descriptor", needs: () => [{ kind: "process" }] });
}

/** The shared agents hold the host's live sockets, so each division gets agents of its own. */
function separateAgent(holder: Dictionary): void {
  let agent = holder.globalAgent as { options: object; constructor: new (options: object) => object };
  const { constructor: Agent } = agent;
  const agents = new WeakMap<Division, object>();
  const get = (): object => {
    const [call] = calls();
    if (!call) return agent;
    if (!agents.has(call.division))
      agents.set(call.division, new Agent({ keepAlive: true, scheduling: "lifo", timeout: 5000 }));
    return agents.get(call.division)!;
  };
  const set = (value: typeof agent): void => {
    demandShared(holder, "globalAgent");
    agent = value;
  };
  defineProperty(holder, "globalAgent", { get, set, configurable: false });
}

const DISPATCHER = Symbol.for("undici.globalDispatcher.1");

/** `fetch` keeps connections open and follows redirects by itself, so each request that it sends is checked. */
function checkedFetch(original: Fn, self: unknown, [input, init]: unknown[]): unknown {
  // Reading this loads the implementation, which must not happen in an enclosure.
  const shared = asRoot(() => (void Response, (globalThis as Dictionary)[DISPATCHER])) as { dispatch: Fn };
  const dispatch = (options: { origin: string }, handler: unknown): unknown => {
    demandSyscall("fetch", urlRule(new URL(options.origin)));
    return shared.dispatch(options, handler);
  };
  const options = Object.create((init as object | undefined) ?? null, {
    dispatcher: { value: { dispatch }, enumerable: true },
  });
  return apply(original, self, [input, options]);
}

export function gateFetch(isNode: boolean): void {
  gate(globalThis, "fetch", {
    name: "fetch",
    style: "promise",
    needs(args) {
      const isRequest = args[0] instanceof Request;
      const address = isRequest ? Reflect.get(Request.prototype, "url", args[0]) : (args[0] = String(args[0]));
      return urlRule(new URL(address, globalThis.location?.href));
    },
    run: isNode ? checkedFetch : undefined,
  });
}

const LOOKUPS = /^(lookup|resolve([A-Z46]\w*)?)$/;

/** Gates what can be judged by its address, and gives the names of those functions of `dns`. */
export function gateNetwork(binding: (name: string) => Record<string, Fn>): string[] {
  const net = builtin<Net>("net");
  gateSockets(net);
  gateHandles(net, binding);
  for (const name of ["_http_agent", "https"]) separateAgent(builtin(name));
  gate(builtin<typeof import("node:http")>("http").Agent.prototype, "addRequest", {
    name: "http.request",
    needs: ([, options]) => destination({ ...(options as Dictionary), path: (options as Dictionary).socketPath }),
    fail: (error, _, [request]) => void setImmediate(() => (request as { onSocket: Fn }).onSocket(undefined, error)),
  });
  gateFetch(true);

  const lookups = Object.keys(builtin("dns")).filter((key) => LOOKUPS.test(key));
  const needs = ([host]: unknown[]): Rule[] => (typeof host === "string" ? [addressRule(host, 0)] : ANYWHERE);
  for (const key of lookups) {
    gate(builtin("dns"), key, { name: `dns.${key}`, style: "callback", needs });
    gate(builtin("dns/promises"), key, { name: `dns.${key}`, style: "promise", needs });
  }
  return lookups;
}
