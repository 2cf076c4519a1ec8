// The few questions that we ask TypeScript's type checker. Values are followed without it, so a program pays for
// types only where it calls code that we cannot see.
import type TS from "typescript";
import { calleeOf, inner } from "./syntax/nodes";
import { tagsOf, type Tags } from "./syntax/tags";
import { ts } from "./typescript";

export interface Signature {
  readonly declaration: TS.Node;
  readonly tags: Tags;
  /** Declared by the language or the DOM. */
  readonly standard: boolean;
  readonly takesCallback: boolean;
  readonly returnsFunction: boolean;
  /**
   * A `wrapper` stands for the callback, an `object` may keep it, and an `answer` has been computed with it.
   * A `receipt` is nothing, or what may be an id, so the package may have kept the callback.
   */
  readonly gives: "wrapper" | "object" | "answer" | "receipt";
}

/** Is the function that it returns declared in terms of the one that it takes, as in `memoize<F>(f: F): F`? */
function isLikeItsCallback(declaration: TS.Node): boolean {
  const { type: result, typeParameters = [], parameters } = declaration as TS.SignatureDeclaration;
  const wordsOf = (node: TS.Node | undefined): string[] => node?.getText().split(/\W+/) ?? [];
  const inResult = wordsOf(result).filter((word) => typeParameters.some(({ name }) => name.text === word));
  return parameters.some(({ type }) => {
    if (!type || !result) return false;
    if (inResult.includes(type.getText())) return true;
    if (!ts.isFunctionTypeNode(type)) return false;
    return [...type.parameters, type.type].some((part) => wordsOf(part).some((word) => inResult.includes(word)));
  });
}

export class Types {
  readonly #program: TS.Program;
  readonly #checker: TS.TypeChecker;
  readonly #signatures = new Map<TS.Node, Signature | undefined>();

  constructor(program: TS.Program) {
    this.#program = program;
    // This also binds the files, which gives their nodes the parents that we rely on.
    this.#checker = program.getTypeChecker();
  }

  /** A library's source is read outside the program, and has no types. */
  #covers(node: TS.Node): boolean {
    const file = node.getSourceFile();
    return this.#program.getSourceFile(file.fileName) === file;
  }

  /** What the types say of the function that is called at `site`. */
  signatureAt(site: TS.Node): Signature | undefined {
    if (!this.#signatures.has(site)) this.#signatures.set(site, this.#describe(site));
    return this.#signatures.get(site);
  }

  #describe(site: TS.Node): Signature | undefined {
    if (!ts.isCallOrNewExpression(site) || !this.#covers(site)) return undefined;
    const checker = this.#checker;
    const type = checker.getTypeAtLocation(calleeOf(site)).getNonNullableType();
    const kind = ts.isNewExpression(site) ? ts.SignatureKind.Construct : ts.SignatureKind.Call;
    const overloads = checker.getSignaturesOfType(type, kind).filter((signature) => signature.declaration);
    if (overloads.length === 0) return undefined;
    const declaration = (overloads.findLast((one) => (one.declaration as TS.FunctionDeclaration).body) ?? overloads[0])
      .declaration!;
    const named = this.#resolve(checker.getSymbolAtLocation(inner(calleeOf(site))))?.declarations ?? [];
    const tagged = [...overloads.map((one) => one.declaration!), ...named].map((node) => tagsOf(node));
    const isCallable = (one: TS.Type): boolean => {
      const resolved = checker.getBaseConstraintOfType(one) ?? one;
      return resolved.isUnion() ? resolved.types.some(isCallable) : resolved.getCallSignatures().length > 0;
    };
    const holdsCallback = (parameter: TS.Symbol): boolean => {
      const one = checker.getTypeOfSymbol(parameter).getNonNullableType();
      const parts = checker.isArrayType(one) ? checker.getTypeArguments(one as TS.TypeReference) : [one];
      const isOptions = one.flags & ts.TypeFlags.Object && !checker.isArrayType(one);
      return (
        one.symbol?.name === "Function" ||
        parts.some(isCallable) ||
        (!!isOptions && one.getProperties().some((property) => isCallable(checker.getTypeOfSymbol(property))))
      );
    };
    const hasMethods = (one: TS.Type): boolean => {
      if (one.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return true;
      const resolved = checker.getBaseConstraintOfType(one) ?? one;
      if (resolved.isUnionOrIntersection()) return resolved.types.some(hasMethods);
      if (!(resolved.flags & ts.TypeFlags.Object) || checker.isArrayLikeType(resolved)) return false;
      if (resolved.symbol?.name === "Promise")
        return checker.getTypeArguments(resolved as TS.TypeReference).some(hasMethods);
      return (
        isCallable(resolved) || resolved.getProperties().some((member) => isCallable(checker.getTypeOfSymbol(member)))
      );
    };
    return {
      declaration,
      tags: Object.assign({}, ...tagged) as Tags,
      standard: this.#program.isSourceFileDefaultLibrary(declaration.getSourceFile()),
      get takesCallback() {
        return overloads.some(({ parameters }) => parameters.some(holdsCallback));
      },
      get returnsFunction() {
        return overloads.every((one) => isCallable(one.getReturnType()));
      },
      get gives() {
        if (this.returnsFunction)
          return overloads.some((one) => isLikeItsCallback(one.declaration!)) ? "wrapper" : "object";
        const results = overloads.map((one) => one.getReturnType());
        if (results.some(hasMethods)) return "object";
        const { VoidLike, NumberLike, StringLike } = ts.TypeFlags;
        return results.some(({ flags }) => flags & (VoidLike | NumberLike | StringLike)) ? "receipt" : "answer";
      },
    };
  }

  /** An `any` that someone wrote. One that is only the lack of an annotation says nothing. */
  callsAny(site: TS.Node): boolean {
    if (!ts.isCallOrNewExpression(site) || !this.#covers(site)) return false;
    if (!(this.#checker.getTypeAtLocation(site.expression).flags & ts.TypeFlags.Any)) return false;
    let root: TS.Node = site.expression;
    while (!ts.isAssertionExpression(root) && "expression" in root) root = root.expression as TS.Node;
    const written = ts.isIdentifier(root) ? this.#checker.getSymbolAtLocation(root)?.valueDeclaration : root;
    return (written as TS.ParameterDeclaration | undefined)?.type !== undefined;
  }

  #resolve(symbol: TS.Symbol | undefined): TS.Symbol | undefined {
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The declaration of what `file` exports, or declares, as `name`. */
  exportedAs(file: TS.SourceFile, name: string): TS.Node | undefined {
    if (!this.#covers(file)) return undefined;
    const module = this.#checker.getSymbolAtLocation(file);
    const exported = module && this.#checker.tryGetMemberInModuleExports(name, module);
    const symbol = exported ?? this.#checker.resolveName(name, file, ts.SymbolFlags.Value, false);
    return this.#resolve(symbol)?.valueDeclaration;
  }

  operationsOf(effect: TS.Node): string[] {
    const type = this.#checker.getTypeAtLocation(effect);
    return type
      .getProperties()
      .map(({ name }) => name)
      .filter((name) => !name.startsWith("effc."));
  }

  /** The tags on the declarations of the type of `node`: on its alias, its class or its interface. */
  typeTags(node: TS.Node): Tags {
    if (!this.#covers(node)) return {};
    const written = (node.parent as TS.VariableDeclaration).type;
    const reference = written && ts.isTypeReferenceNode(written) ? written.typeName : undefined;
    const type = this.#checker.getTypeAtLocation(node).getNonNullableType();
    // The type of a class itself has the class's symbol too.
    if (type.getConstructSignatures().length > 0) return {};
    const own = type.getCallSignatures().length > 0 && type.symbol?.valueDeclaration ? undefined : type.getSymbol();
    const symbols = [reference && this.#resolve(this.#checker.getSymbolAtLocation(reference)), type.aliasSymbol, own];
    return Object.assign(
      {},
      ...symbols.flatMap((symbol) => symbol?.declarations ?? []).map((one) => tagsOf(one)),
    ) as Tags;
  }

  /** The members of interfaces and base classes that a method implements. */
  implementedBy(method: TS.Node): TS.Node[] {
    const member =
      ts.isPropertyAssignment(method.parent) || ts.isPropertyDeclaration(method.parent) ? method.parent : method;
    const { parent } = member;
    const name = ((member as TS.NamedDeclaration).name as TS.Identifier | undefined)?.text;
    if (name === undefined || !this.#covers(method)) return [];
    const checker = this.#checker;
    const bases = ts.isClassLike(parent)
      ? (parent.heritageClauses ?? []).flatMap(({ types }) => types.map((type) => checker.getTypeAtLocation(type)))
      : [ts.isObjectLiteralExpression(parent) ? checker.getContextualType(parent) : undefined];
    return bases.flatMap((base) => base?.getProperty(name)?.declarations ?? []).filter((other) => other !== member);
  }
}
