// replace and replaceAll of a string, and the method of a regular expression that they hand over to.
import { put } from "./draft";
import { afterwards, apply, callBack, type Fn, isObject, R, twinOf } from "./protocol";
import { adopt } from "./realms";
import { getOwnPropertyDescriptor, type MakeTwin, toLength } from "./steps";

type Match = Record<number | string, unknown>;
type Pattern = Record<PropertyKey, unknown>;

// A program may delete or replace these, which the built-ins do not notice.
const slice = /* @__PURE__ */ (() => "".slice)();
const indexOf = /* @__PURE__ */ (() => "".indexOf)();
const codePointAt = /* @__PURE__ */ (() => "".codePointAt)();
const cut = (text: string, start: number, end?: number): string => apply(slice, text, [start, end]) as string;
const locate = (text: string, part: string, start?: number): number => apply(indexOf, text, [part, start]) as number;
const has = (flags: string, flag: string): boolean => locate(flags, flag) >= 0;

/** Goes on with the match at `index`. `done` is the result for all of `text` before `end`. */
function substitute(text: string, matches: Match[], callback: Fn, index: number, done: string, end: number): unknown {
  while (index < matches.length) {
    const match = matches[index++];
    const count = toLength(match.length);
    const matched = `${match[0]}`;
    const position = Math.min(toLength(match.index), text.length);
    const args: unknown[] = [matched];
    for (let group = 1; group < count; group++) {
      const capture = match[group];
      put(args, group, capture === undefined ? capture : `${capture}`);
    }
    put(args, args.length, position);
    put(args, args.length, text);
    const { groups } = match;
    if (groups !== undefined) put(args, args.length, groups);
    const answer = apply(callback, undefined, args);
    // Only a user's `exec` can give a match that goes back. Its answer is converted, and dropped.
    const counts = position >= end;
    if (counts) {
      done += cut(text, end, position);
      end = position + matched.length;
    }
    if (R.paused !== undefined) return pause(text, matches, callback, index, done, end, counts);
    const replacement = `${answer}`;
    if (counts) done += replacement;
  }
  return done + cut(text, end);
}

const pause = (text: string, matches: Match[], fn: Fn, index: number, done: string, end: number, counts: boolean) =>
  afterwards((answer) => {
    const replacement = `${answer}`;
    return substitute(text, matches, fn, index, counts ? done + replacement : done, end);
  });

export const replacingMatches: MakeTwin = (native) => {
  const builtInExec = RegExp.prototype.exec as Fn;
  return function (this: Pattern, input: unknown, fn: unknown) {
    const callback = twinOf(fn);
    if (callback === undefined || !isObject(this)) return apply(native, this, [input, fn]);
    const text = `${input}`;
    const flags = `${this.flags}`;
    const isGlobal = has(flags, "g");
    if (isGlobal) this.lastIndex = 0;
    const matches: Match[] = [];
    do {
      const { exec } = this;
      const match = apply(typeof exec === "function" ? (exec as Fn) : builtInExec, this, [text]) as Match | null;
      if (match === null) break;
      if (!isObject(match)) throw new TypeError("exec must return an object or null");
      put(matches, matches.length, match);
      if (isGlobal && `${match[0]}` === "") {
        const at = toLength(this.lastIndex);
        const isPair = (has(flags, "u") || has(flags, "v")) && (apply(codePointAt, text, [at]) as number) > 0xffff;
        this.lastIndex = at + (isPair ? 2 : 1);
      }
    } while (isGlobal);
    return substitute(text, matches, callback, 0, "", 0);
  };
};

/** IsRegExp. */
function isRegExp(pattern: Pattern): boolean {
  const matcher = pattern[Symbol.match];
  if (matcher !== undefined) return !!matcher;
  try {
    // The getter throws for anything else.
    return apply(getOwnPropertyDescriptor(RegExp.prototype, "global")!.get as Fn, pattern, []) !== undefined;
  } catch {
    return false;
  }
}

export const replacing =
  (all: boolean): MakeTwin =>
  (native) =>
    function (this: unknown, pattern: Pattern, fn: unknown) {
      const callback = twinOf(fn);
      if (callback === undefined || this == null) return apply(native, this, [pattern, fn]);
      if (isObject(pattern)) {
        if (all && isRegExp(pattern) && !has(`${pattern.flags ?? ""}`, "g"))
          throw new TypeError("replaceAll must be called with a global RegExp");
        const replacer = pattern[Symbol.replace];
        if (replacer != null) return callBack(adopt(replacer) as Fn, pattern, [this, fn]);
      }
      const text = `${this}`;
      const sought = `${pattern}`;
      const matches: Match[] = [];
      for (let index = locate(text, sought); index >= 0; ) {
        put(matches, matches.length, { 0: sought, length: 1, index, groups: undefined });
        index += sought.length || 1;
        index = all && index <= text.length ? locate(text, sought, index) : -1;
      }
      return substitute(text, matches, callback, 0, "", 0);
    };
