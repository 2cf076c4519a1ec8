// `import "effc/context"`: from now on the handlers in force are kept in an `AsyncLocalStorage`, so they go wherever its
// store goes. The runtime always puts back a scope that it has changed, so each pair of `enterWith` acts as one `run`.
import { hooks } from "./async/storage";
import type { Scope } from "./model";
import { R } from "./state";

function install(): void {
  if (typeof hooks?.AsyncLocalStorage.prototype.enterWith !== "function") {
    throw new Error(
      "effc/context needs the AsyncLocalStorage of Node, Bun or Deno. Elsewhere, leave that import out, and wrap a " +
        "callback that needs its handlers in bindHandlers.",
    );
  }
  const storage = new hooks.AsyncLocalStorage<Scope>();
  const { scope } = R;
  let root = scope;
  while (root.parent !== undefined) root = root.parent;
  R.now = new (class Ambient {
    get scope(): Scope {
      return storage.getStore() ?? root;
    }
    set scope(next: Scope) {
      storage.enterWith(next);
    }
  })();
  R.isAmbient = true;
  if (scope !== root) R.scope = scope;
}

if (!R.isAmbient) install();
