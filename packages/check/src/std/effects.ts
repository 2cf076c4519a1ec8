// For each effect of the model, by the variable that holds it there: what a user calls to handle it.

interface Facts {
  /** `$` stands for the user's own name of the reader, state or failure. */
  readonly handler: string;
  /** The handler for a body that awaits, if that is another. */
  readonly lasting?: string;
  /** Its clauses are plain, so they can go along with a callback that runs later. */
  readonly isPlain?: true;
  /** It is performed by the default of another operation, which is the one that the user knows. */
  readonly byDefaultOf?: true;
}

const SEARCH = { handler: "search.first(() => …), search.all(() => …) or infer(() => …)" };

export const STD_EFFECTS: ReadonlyMap<string, Facts> = new Map(
  Object.entries<Facts>({
    Reader: { handler: "$.provide(value, () => …)", isPlain: true },
    State: { handler: "$.run(initial, () => …)", lasting: "$.runAsync(initial, async () => …)", isPlain: true },
    Writer: { handler: "$.collect(() => …)", lasting: "$.collectAsync(async () => …)", isPlain: true },
    Failure: { handler: "$.attempt(() => …) or $.catch", lasting: "$.attemptAsync(async () => …) or $.catch" },
    Jump: { handler: "restartable(() => …, restarts)" },
    Resources: { handler: "withResources(() => …)", isPlain: true },
    Transaction: { handler: "transaction(states, () => …)", isPlain: true },
    Async: { handler: "runAsync(() => …)" },
    Services: { handler: "withServices(() => …)", isPlain: true, byDefaultOf: true },
    Fake: { handler: "$.provide(fake, () => …)", isPlain: true },
    Iterate: { handler: "iterate(walker)" },
    Pipe: { handler: "pipe(…)" },
    End: { handler: "pipe(…)" },
    Co: { handler: "coroutine.create(() => …)" },
    Transfer: { handler: "coroutine.symmetric(() => …)" },
    Search: SEARCH,
    Cut: SEARCH,
    Weight: { handler: "infer(() => …)" },
    Input: { handler: "parser.parse(text, () => …)" },
    Tag: { handler: "the reset(() => …) of its prompt" },
  }),
);
