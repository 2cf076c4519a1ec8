// The state of lowering one file: the function and the scope that we are in.
import type TS from "typescript";
import { isInert, type Binding, type Expression, type FunctionCode, type ModuleCode } from "./ir";
import { NO_TAGS, type Tags } from "./tags";

interface Header {
  kind: FunctionCode["kind"];
  node: TS.Node;
  name?: string;
  async?: boolean;
  generator?: boolean;
  tags?: Tags;
}

export class Builder {
  readonly file: TS.SourceFile;
  readonly functions = new Map<TS.Node, FunctionCode>();
  readonly imports: ModuleCode["imports"] = [];
  readonly globals: TS.Identifier[] = [];
  readonly scopes: Map<string, Binding>[] = [];
  current!: FunctionCode;
  /** The outermost loop of the current function that we are in. */
  loop: TS.Node | undefined;

  constructor(file: TS.SourceFile) {
    this.file = file;
  }

  inScope<T>(lower: () => T): T {
    this.scopes.push(new Map());
    const result = lower();
    this.scopes.pop();
    return result;
  }

  inFunction(header: Header, lower: (code: FunctionCode) => void): FunctionCode {
    const { current: parent, loop } = this;
    const code: FunctionCode = {
      id: this.functions.size,
      kind: header.kind,
      node: header.node,
      parent,
      name: header.name,
      async: header.async ?? false,
      generator: header.generator ?? false,
      tags: header.tags ?? NO_TAGS,
      parameters: [],
      body: [],
      bindings: [],
      free: new Set(),
      shared: new Set(),
      firstAwait: Infinity,
      self: undefined,
      arguments: undefined,
    };
    this.functions.set(header.node, code);
    this.current = code;
    this.loop = undefined;
    this.inScope(() => {
      if (code.kind !== "arrow") code.self = this.declare("this", header.node);
      lower(code);
    });
    this.current = parent;
    this.loop = loop;
    return code;
  }

  /** A variable that no name in the source refers to. */
  temporary(name: string, node: TS.Node, owner = this.current): Binding {
    const binding: Binding = { name, owner, slot: owner.bindings.length, node, reads: [], writes: [] };
    owner.bindings.push(binding);
    return binding;
  }

  declare(name: string, node: TS.Node): Binding {
    const scope = this.scopes.at(-1)!;
    if (!scope.has(name)) scope.set(name, this.temporary(name, node));
    return scope.get(name)!;
  }

  find(name: string): Binding | undefined {
    for (let depth = this.scopes.length - 1; depth >= 0; depth--) {
      const binding = this.scopes[depth].get(name);
      if (binding) return this.capture(binding);
    }
    return name === "arguments" ? this.argumentsObject() : undefined;
  }

  emit(expression: Expression): void {
    if (!isInert(expression)) this.current.body.push(expression);
  }

  noteAwait(position: number): void {
    this.current.firstAwait = Math.min(this.current.firstAwait, this.loop?.pos ?? position);
  }

  private capture(binding: Binding): Binding {
    const list = binding.owner.kind === "module" ? "shared" : "free";
    for (let code = this.current; code !== binding.owner; code = code.parent!) code[list].add(binding);
    return binding;
  }

  private argumentsObject(): Binding | undefined {
    let code = this.current;
    while (code.kind === "arrow") code = code.parent!;
    if (code.kind === "module") return undefined;
    return this.capture((code.arguments ??= this.temporary("arguments", code.node, code)));
  }
}
