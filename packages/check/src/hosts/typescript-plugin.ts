// `effc/typescript-plugin`: adds the findings to an editor's diagnostics, and a function's row to its hover.
import type TS from "typescript";
import { check, type Result } from "../check";
import type { Finding, Span } from "../findings";
import { CODES } from "../messages";
import { partsOf } from "../parts";
import { optionsFor } from "../project";
import { describe, Signatures } from "../signatures";
import type { FunctionCode } from "../syntax/ir";
import { inner } from "../syntax/nodes";
import { ts, UsageError, useTypeScript, type TypeScript } from "../typescript";

const rangeOf = ({ file, start, end }: Span) => ({ file, start, length: end - start });

function toDiagnostic({ code, severity, message, help, span, chain }: Finding): TS.Diagnostic {
  const { Error, Warning, Message } = ts.DiagnosticCategory;
  return {
    ...rangeOf(span),
    source: "effc",
    code: CODES[code],
    category: severity === "error" ? Error : Warning,
    messageText: `${code}: ${message} ${help}`,
    relatedInformation: chain.map((step) => ({
      ...rangeOf(step.span),
      code: CODES[code],
      category: Message,
      messageText: step.text,
    })),
  };
}

function nodeAt(node: TS.Node, position: number): TS.Node {
  const child = ts.forEachChild(node, (one) => (one.getStart() <= position && position < one.end ? one : undefined));
  return child ? nodeAt(child, position) : node;
}

/** The function that is named, or that starts, at `position`. */
function functionAt(
  program: TS.Program,
  { analysis }: Result,
  file: TS.SourceFile,
  position: number,
): FunctionCode | undefined {
  const node = nodeAt(file, position);
  const checker = program.getTypeChecker();
  const found = checker.getSymbolAtLocation(node);
  const symbol = found && found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
  const typed = symbol ? checker.getTypeOfSymbolAtLocation(symbol, node).symbol?.declarations : undefined;
  const declarations = symbol ? [...(symbol.declarations ?? []), ...(typed ?? [])] : [node, node.parent ?? node];
  for (const declaration of declarations) {
    const { initializer } = declaration as TS.VariableDeclaration;
    const written = initializer && !ts.isParameter(declaration) ? inner(initializer) : declaration;
    const code = analysis.modules.get(written.getSourceFile())?.code.functions.get(written);
    if (code && code.kind !== "module") return code;
  }
  return undefined;
}

function create({ languageService: service, project, config }: TS.server.PluginCreateInfo): TS.LanguageService {
  let latest: { program: TS.Program; result: Result; signatures?: Signatures } | undefined;

  function current(): NonNullable<typeof latest> {
    const program = service.getProgram()!;
    if (latest?.program === program) return latest;
    const options = optionsFor(project.getCurrentDirectory(), {}, config as Record<string, unknown>);
    return (latest = { program, result: check(program, partsOf(program), options) });
  }

  /** A fault of ours must not take the editor's own features with it. */
  function guarded<T>(run: () => T, otherwise: (error: unknown) => T): T {
    try {
      return run();
    } catch (error) {
      if (error instanceof ts.OperationCanceledException) throw error;
      project.projectService.logger.info(`effc: ${(error as Error).stack}`);
      return otherwise(error);
    }
  }

  const overrides: Partial<TS.LanguageService> = {
    getSemanticDiagnostics(fileName) {
      const file = service.getProgram()?.getSourceFile(fileName);
      const own = guarded(
        () =>
          current()
            .result.findings.filter(({ span, code }) => span.file === file && code !== "syntax")
            .map(toDiagnostic),
        (error) => {
          const messageText = error instanceof UsageError ? error.message : `effc check failed: ${String(error)}`;
          return [
            {
              file,
              start: 0,
              length: 0,
              source: "effc",
              code: 97000,
              category: ts.DiagnosticCategory.Warning,
              messageText,
            },
          ];
        },
      );
      return [...service.getSemanticDiagnostics(fileName), ...own];
    },

    getQuickInfoAtPosition(fileName, position, ...rest) {
      const info = service.getQuickInfoAtPosition(fileName, position, ...rest);
      return (
        info &&
        guarded(
          () => {
            const state = current();
            const code = functionAt(state.program, state.result, state.program.getSourceFile(fileName)!, position);
            const [signature] = code
              ? (state.signatures ??= new Signatures(state.result.analysis)).ofFunctions([code])
              : [];
            if (!signature) return info;
            const text = `${info.documentation?.length ? "\n\n" : ""}effc: ${describe(signature)}`;
            return { ...info, documentation: [...(info.documentation ?? []), { kind: "text", text }] };
          },
          () => info,
        )
      );
    },
  };
  return { ...service, ...overrides };
}

export default function init({ typescript }: { typescript: TypeScript }): TS.server.PluginModule {
  useTypeScript(typescript);
  return { create };
}
