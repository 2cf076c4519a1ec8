// What the cases share: a root under StrictMode with an error boundary, and a log of all that happens.
import { Component, StrictMode } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ caught: String(error?.message ?? error) });
  render = () => ("caught" in this.state ? `boundary: ${this.state.caught}` : this.props.children);
}

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** Runs a case, and gives its log, in which uncaught errors stand too. */
export async function play(scenario) {
  const lines = [];
  const log = (line) => void lines.push(line);
  const uncaught = (event) => {
    event.preventDefault();
    log(`uncaught: ${(event.error ?? event.reason)?.message}`);
  };
  const listening = new AbortController();
  for (const name of ["error", "unhandledrejection"]) addEventListener(name, uncaught, { signal: listening.signal });
  const element = document.body.appendChild(document.createElement("div"));
  const root = createRoot(element, { onCaughtError() {} });

  const render = (tree) => flushSync(() => root.render(<StrictMode><Boundary>{tree}</Boundary></StrictMode>));
  // The cases wait only for promises that they settle themselves, so a few turns of the event loop are enough.
  const settle = async () => {
    for (let turns = 0; turns < 6; turns++) await nextTask();
  };
  try {
    await scenario({
      log,
      render,
      settle,
      show: (tree) => (render(tree), settle()),
      look: () => log(`shows ${element.textContent}`),
      click: (index = 0) => (element.querySelectorAll("button")[index].click(), settle()),
    });
    render(null);
    await settle();
    return lines;
  } finally {
    root.unmount();
    listening.abort();
  }
}
