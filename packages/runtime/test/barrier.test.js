// The stacks here are written in each engine's format, and were not recorded from it. They test how the text is read.
import { describeBarrier } from "../src/barrier";

const APP = "http://localhost/main.js:3:4";
const deps = (file) => `http://localhost/node_modules/.vite/deps/${file}.js?v=1a2b:5:6`;
const RUNTIME = deps("runtime-layers-B0x1");

/** `frames` are the names and places between the performer and the twin below it. */
function blame(line, frames) {
  const all = [["innocent", APP], ...frames, ["body$cps", APP], ["runHandled", RUNTIME]];
  const capture = jest.spyOn(Error, "captureStackTrace").mockImplementation((holder) => {
    holder.stack = all.map(line).join("\n");
  });
  try {
    return describeBarrier(blame);
  } finally {
    capture.mockRestore();
  }
}

const atSign = ([name, place]) => `${name}@${place}`;

describe.each([
  ["Firefox and Safari", atSign],
  ["V8", ([name, place]) => `    at ${name} (${place})`],
])("in the format of %s", (_engine, line) => {
  test("a pre-bundled package is named, with the line that compiles it", () => {
    expect(blame(line, [["each", deps("@scope_each")]])).toMatch(/^each \(.*include: \["@scope\/each"\]/);
  });

  test("a getter is named, and not the compiled function that reads it", () => {
    expect(blame(line, [["get price", APP], ["total", APP]])).toMatch(/^get price \(http.*No accessor/);
  });

  test.each(["runtime-layers-B0x1", "effc_runtime_v2", "chunk-X7YZ"])("%s is not taken for a package", (file) => {
    const message = blame(line, [["runDirect", deps(file)], ["uncompiled", APP]]);
    expect(message).toMatch(/^uncompiled \(http.*add the plugin/);
  });
});

test("a native frame, as Safari shows it, is named", () => {
  expect(blame(atSign, [["parse", "[native code]"], ["load", APP]])).toMatch(/^parse \(\[native code\]\)\. No accessor/);
});
