// Says which frame stands between a `perform` and its control clause, and what to do about it. It is the outermost frame
// of the direct code that a twin has called. Stacks are read as text, in V8's form and in that of Firefox and Safari.
import type { Fn } from "./model";
import { stackHere } from "./trace";

/** A twin, a specialised form, or the runtime as it enters one. */
const CAPTURABLE = /\$(cps|gen|passing)\d*\b|\b(runFrames|runHandled|runUnder|applyTwin|callBack)\b/;
/** The runtime on the way from direct code to a twin, and from a `perform` to a plain clause. */
const OWN = /[/\\](runtime-[\w-]+|internal)\.[cm]js|\$perform\b/;
const PACKAGE = /.*node_modules[/\\]((?:@[^/\\]+[/\\])?[^./\\][^/\\]*)[/\\]/;
/** Vite serves a package that it has bundled from a folder of its own. */
const PREBUNDLED = /\.vite\/deps\/([^./][^/]*?)\.js/;

const OTHERWISE = "perform outside it, or use a plain or abort clause.";

function wayOut(frame: string): string {
  const name = PREBUNDLED.exec(frame)?.[1].replace(/^(@[^_]+)_/, "$1/") ?? PACKAGE.exec(frame)?.[1].replace("\\", "/");
  if (name && name !== "effc")
    return `That is a package. To have effc compile it, add include: ["${name}"] to effc's options; or ${OTHERWISE}`;
  if (/^(\S+\.)?[gs]et |^new |\(<anonymous>\)|\[native code\]|\(node:/.test(frame))
    return `An accessor, a constructor or a native function cannot be suspended: ${OTHERWISE}`;
  return (
    "If effc did not compile that, add the plugin (effc/vite, effc/babel, ...) or use `effc run`. If it was called " +
    "through an import cycle, before its module had run, call it later. An async function needs handleAsync. If it is " +
    `a generator, or the language called it, ${OTHERWISE}`
  );
}

/** `above` is the function that the performer called. */
export function describeBarrier(above: Fn): string {
  const direct: string[] = [];
  for (const line of stackHere(200, above)) {
    const isCapturable = CAPTURABLE.test(line);
    if (isCapturable && direct.length > 0) break;
    if (!isCapturable && !OWN.test(line)) direct.push(line.trim().replace(/^at /, ""));
  }
  const frame = direct.at(-1) ?? "a function with no twin";
  return `${frame}. ${wayOut(frame)}`;
}
