// Joins the live parts of all the modules, with effc's own, over one heap.
import { LIBRARIES } from "@effc/semantics";
import { installBuiltins } from "./flow/builtins";
import { Forms } from "./flow/forms";
import type { Frame } from "./flow/frames";
import { Heap } from "./flow/heap";
import { type Exports, LinkedModule } from "./flow/module";
import { JSX_RUNTIMES, REACT, reactModules } from "./flow/react";
import { Cell, type Value } from "./flow/solver";
import { Library } from "./flow/std";
import type { Reading } from "./read";

export class Program {
  readonly heap = new Heap();
  readonly forms = new Forms(this.heap);
  readonly modules: LinkedModule[];
  /** The names of the globals and built-in methods that some file assigns to. */
  readonly replaced = new Set<string>();
  readonly #byId = new Map<string, LinkedModule>();
  readonly #namesakes = new Map<string, Cell>();
  #isAwake = false;

  constructor(readonly reading: Reading) {
    const { heap, forms } = this;
    for (const { id, summary } of reading.modules.values()) {
      const facts = summary.parts.flatMap((part) => (reading.live.has(part) ? part.facts : []));
      this.#byId.set(id, new LinkedModule(heap, id, facts, summary));
      for (const name of summary.replaced) this.replaced.add(name);
    }
    this.modules = [...this.#byId.values()];

    const library = new Library(heap, forms);
    const exportsOf = (value: Value): Exports => ({ import: heap.holding(value), require: heap.holding(value) });
    const own = new Map([...LIBRARIES].map(([name, exports]) => [name, exportsOf(library.namespace(exports))]));
    own.set("effc", exportsOf(forms.namespace));
    if ([...reading.modules.values()].some(({ summary }) => summary.specifiers.has(REACT))) {
      forms.spellsControl = this.modules.some((module) => module.stores("control"));
      const { effc, jsx } = reactModules(heap, forms, library);
      own.set(REACT, exportsOf(effc));
      for (const specifier of JSX_RUNTIMES) own.set(specifier, exportsOf(jsx));
    }
    const unread = { import: heap.outside, require: heap.outside };
    const builtin = installBuiltins(heap, this.replaced);
    for (const [id, module] of this.#byId) {
      const { imports } = reading.modules.get(id)!;
      const modules = (specifier: string): Exports[] =>
        own.has(specifier)
          ? [own.get(specifier)!]
          : (imports.get(specifier)?.map((other) => this.#byId.get(other) ?? unread) ?? [unread]);
      module.link({ builtin, modules, namesakes: (name) => this.namesakes(name) });
      if (reading.exposed.has(id)) for (const cell of [module.import, module.require]) heap.flow(cell, heap.outside);
    }
    if (reading.blindSpots.length > 0) forms.open();
    heap.solve();
  }

  /**
   * The functions that the program is seen to store under `name`, which is that of a built-in method. A call of that name is taken to call the
   * built-in or one of these. Otherwise any `orders.filter(f)` could hand `f` to any function.
   */
  namesakes(name: string): Cell {
    if (this.#namesakes.has(name)) return this.#namesakes.get(name)!;
    const all = new Cell();
    for (const cell of this.modules.flatMap((module) => module.storedAs(name)))
      this.heap.each(cell, (value) => value.invoke && this.heap.add(all, value));
    return this.#namesakes.set(name, all).get(name)!;
  }

  moduleOf({ label }: Frame): LinkedModule {
    return this.#byId.get(label!.module!)!;
  }

  /** Whether a cancellation stops it at an `await`. The async functions of an installed package are left to settle. */
  isStoppable({ routine, label }: Frame): boolean {
    return routine?.kind === "async" && !this.reading.modules.get(label!.module!)!.isPackage;
  }

  /** Looks at every call and every function, where following a few is not enough. */
  wakeAll(): void {
    if (this.#isAwake) return;
    this.#isAwake = true;
    for (const module of this.modules) module.wakeAll();
    this.heap.solve();
  }
}
