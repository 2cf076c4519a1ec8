// Says which frame stands between a `perform` and its control clause, and what to do about it. It is among the frames
// of the direct code that a twin has called: the outermost that is plainly a barrier, or else the outermost of all.
import { names as twinnedNames } from "./builtins/realms";
import type { Fn } from "./model";
import { type NativeFrame, nativeFrames } from "./trace";

/** A twin, a copy that passes continuations, or the runtime as it enters one. */
const CAPTURABLE = /\$(cps|gen|passing)|^(runFrames|resumeTwin|runHandled|runUnder|runParking)$/;
const OWN_FILE = /[/\\]runtime-[\w-]+\.[cm]js$/;
/** In a bundle the runtime has no file of its own. These are its functions that lead from a twin to other code. */
const OWN_NAME =
  /^(call(Body|Back|Next|Return)|enterBody|advance|gather|takeFrom|(apply|perform)Twin|callAgain|enterFrame|callAbort|run(Plain|Control|Abort|Layer|InPlace)|deliverRequest|send|(leave|end)(Layer|Handler))$/;
/** The engine's methods of a generator, which are never to blame themselves. */
const RESUMES = /^(next|return|throw)$/;
const PACKAGE = /.*node_modules[/\\]((?:@[^/\\]+[/\\])?[^./\\][^/\\]*)[/\\]/;
/** Vite serves a package that it has bundled from a folder of its own, with `_` for the `/` of a scope. */
const PREBUNDLED = /\.vite\/deps\/(?!chunk-)([^./][^/]*?)\.js/;
const PREBUNDLED_RUNTIME = /\.vite\/deps\/(effc[._]|runtime-)/;

const OTHERWISE = "perform outside it, or use a plain or abort clause.";

/** The calls that the language makes by itself, and the traps of a Proxy. */
const IMPLICIT = /^([gs]et|new) |^(valueOf|toString|\[Symbol\..*|[gs]et|has|apply|construct|ownKeys)$/;

/** The way out, if `frame` is plainly one that no twin can stand for. */
function plainWayOut({ name, file }: NativeFrame): string | undefined {
  const from = PREBUNDLED.exec(file)?.[1].replace(/^(@[^_]+)_/, "$1/") ?? PACKAGE.exec(file)?.[1].replace("\\", "/");
  if (from && from !== "effc")
    return `That is a package. To have effc compile it, add include: ["${from}"] to effc's options; or ${OTHERWISE}`;
  if (IMPLICIT.test(name) || (/^(node:|$)/.test(file) && !twinnedNames.has(name)))
    return `No accessor, constructor, generator or native function can be suspended: ${OTHERWISE}`;
  return undefined;
}

const ANY_WAY_OUT =
  "If effc did not compile that, add the plugin (effc/vite, effc/babel, ...) or use `effc run`. If it was called " +
  "through an import cycle, before its module had run, call it later. An async function needs handleAsync, and " +
  "a generator must be started under the control handler. Otherwise " +
  OTHERWISE;

const show = ({ name, place }: NativeFrame): string => `${name || "a function"} (${place})`;

/** `above` is the function that the performer called. */
export function describeBarrier(above: Fn): string {
  const frames = nativeFrames(200, above);
  const isBundled = !OWN_FILE.test(nativeFrames(1, nativeFrames)[0]?.file ?? "");
  const isOwn = ({ name, file }: NativeFrame): boolean =>
    /\$perform\d*$/.test(name) ||
    PREBUNDLED_RUNTIME.test(file) ||
    (file === "" && RESUMES.test(name)) ||
    (isBundled ? OWN_NAME.test(name) : OWN_FILE.test(file));
  let outermost: NativeFrame | undefined;
  let plain: NativeFrame | undefined;
  let underCopy: NativeFrame | undefined;
  let nearest = "";
  let count = 0;
  for (const frame of frames) {
    const isCapturable = CAPTURABLE.test(frame.name);
    // A compiled function that only reads a getter, or calls `new`, has no twin, but is not to blame.
    if (isCapturable && outermost)
      return plain ? `${show(plain)}. ${plainWayOut(plain)}` : `${show(outermost)}. ${ANY_WAY_OUT}`;
    if (frame.name === "specialised") underCopy ??= plain;
    if (isCapturable || isOwn(frame)) continue;
    outermost = frame;
    if (plainWayOut(frame)) plain = frame;
    if (count++ < 6) nearest += `${nearest && ", "}${show(frame)}`;
  }
  // A handler whose clauses all resume last may run a direct copy of its body, with no twin below.
  if (underCopy) return `${show(underCopy)}. ${plainWayOut(underCopy)}`;
  // A minifier has taken the names by which twins are known, or the engine has no stack to show.
  const hint =
    "If their names are minified, a build that keeps them will say which. A package needs effc's `include` option.";
  return `one of these frames: ${nearest || "none is known"}. ${hint} ${ANY_WAY_OUT}`;
}
