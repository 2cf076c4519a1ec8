// The steps of linking: read the modules, follow what can reach a handler, and say what each file needs.
import { placeKey, type Plan } from "@effc/driver";
import type { Label } from "./flow/frames";
import type { BlindSpot, Graph } from "./graph";
import { findNeeds } from "./needs";
import { type Place, ranksIn, shownName } from "./places";
import { Program } from "./program";
import { read } from "./read";
import type { Report, Twin } from "./report";

export interface Linked {
  /** What the module needs. `none` leaves it as it is, and `undefined` has it compiled as if it stood alone. */
  planOf(id: string): Plan | "none" | undefined;
  blindSpots: BlindSpot[];
  report(): Report;
}

export function link(graph: Graph): Linked {
  const reading = read(graph);
  const { blindSpots } = reading;
  if (blindSpots.some(({ reason }) => reason === "prototype"))
    return { planOf: () => undefined, blindSpots, report: () => ({ twins: [], blindSpots }) };

  const program = new Program(reading);
  const needs = findNeeds(program);
  const promises = { namesBuiltins: needs.namesBuiltins, onlyPlain: program.forms.onlyPlain };
  const plans = new Map<string, Plan | "none">();
  for (const { id, routines } of program.modules) {
    const compiled = [...routines].filter(needs.isCompiled);
    const written = compiled.filter(({ isWritten }) => isWritten);
    const twins = written.filter((routine) => needs.twins.has(routine));
    const places = (list: typeof written): string[] => list.map(({ start }) => placeKey(start));
    plans.set(id, compiled.length > 0 ? { compiled: places(written), twins: places(twins), ...promises } : "none");
  }

  function report(): Report {
    const ranks = new Map<string, ReturnType<typeof ranksIn>>();
    function placeOf({ text, module, routine }: Label): Place {
      if (module === undefined) return { text };
      const { filename: file, summary } = reading.modules.get(module)!;
      if (!ranks.has(module)) ranks.set(module, ranksIn(summary));
      return { text: shownName(text), file, rank: routine && ranks.get(module)!.get(routine) };
    }
    const twins = program.modules.flatMap(({ id: module, routines }) =>
      [...routines].flatMap((routine): Twin[] => {
        const reason = needs.twins.get(routine);
        if (!reason) return [];
        const chain = reason.chain().map(placeOf);
        return [{ place: placeOf({ text: routine.name, module, routine }), reason: reason.kind, chain }];
      }),
    );
    const undescribed = [...program.forms.undescribed];
    return { twins, blindSpots, ...(undescribed.length > 0 && { undescribed }) };
  }
  return { planOf: (id) => plans.get(id), blindSpots, report };
}
