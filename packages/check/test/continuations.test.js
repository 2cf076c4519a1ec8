import { expectFindings } from "./support";

const prelude = "const under = (control, body = ask) => handle(Ask, body, { ask: { control } });";

expectFindings({
  "twice in a row": `
    under((resume) => { resume(1); return resume(2); }); // resumed-twice!
    under((resume) => resume(resume(1))); // resumed-twice!
    under((resume) => { resume.discard(); resume.throw(new Error()); }); // resumed-twice!
    under((resume) => { const again = resume; again(1); resume(2); }); // resumed-twice!`,
  "once on each path": `
    under((resume, n) => (n ? resume(1) : resume(2)));
    under((resume, n) => { if (n) return resume(1); return resume(2); });
    under((resume, n) => { if (n) { resume(1); } else resume.discard(); });
    under((resume, n) => { switch (n) { case 1: resume(1); break; case 2: return resume(2); default: resume(3); } });
    under((resume, n) => { let value; try { value = n(); } catch (error) { return resume.throw(error); } return resume(value); });
    under((resume) => { for (const n of [1, 2]) if (n) return resume(n); });
    under((resume) => { while (true) { if (Math.random()) { resume(1); break; } } });
    under((resume) => { let done = false; const finish = () => { if (done) return; done = true; resume(1); }; finish(); finish(); });
    under((resume) => Promise.resolve().then((value) => resume(value), (error) => resume.throw(error)));`,
  "paths that meet": `
    under((resume, n) => { if (n) resume(1); resume(2); }); // resumed-twice!
    under((resume, n) => { switch (n) { case 1: resume(1); case 2: resume(2); } }); // resumed-twice!
    under((resume) => { try { return resume(1); } catch { return resume(2); } }); // resumed-twice!`,
  "in a loop or a callback": `
    under((resume) => { for (const n of [1, 2]) resume(n); }); // resumed-twice!
    under((resume) => [1, 2].map(resume)); // resumed-twice!
    under((resume) => [1, 2].flatMap((n) => resume(n))); // resumed-twice!
    under((resume) => { const go = () => resume(1); go(); go(); }); // resumed-twice!
    under((resume) => { setTimeout(() => resume(1)); resume(2); }); // resumed-twice!`,
  "through a helper": `
    const once = (f) => f(1);
    const twice = (f) => f(1) + f(2);
    under((resume) => once(resume));
    under((resume) => twice(resume)); // resumed-twice!
    under((resume) => once(resume) + once(resume)); // resumed-twice!`,
  "after the handle": `
    const kept = under((resume) => resume);
    kept(1);
    kept(2); // resumed-twice!
    const step = under((resume) => ({ resume }));
    step.resume(1);
    step.resume(2); // resumed-twice!
    let saved;
    under((resume) => { saved = resume; });
    saved(1);
    saved(2); // resumed-twice!`,
  "in a field": { "main.ts": `import { effect, handle, perform } from "effc";
    const Ask = effect("Ask", { ask: "once" });
    const under = (control) => handle(Ask, () => perform(Ask.ask()), { ask: { control } });
    class Pending {
      constructor(readonly resume: (n: number) => void) {}
      answer(n: number) { this.resume(n); }
      both() {
        this.resume(1);
        this.resume(2); // resumed-twice!
      }
    }
    class Hidden { readonly #resume; constructor(resume) { this.#resume = resume; } answer() { this.#resume(1); } }
    const ask = () => under((resume) => new Pending(resume)), finish = (pending) => pending.resume(1);
    const a = ask(); a.resume(1);
    const b = ask(); b.resume(1); b.resume(2); // resumed-twice!
    const c = ask(); c.answer(1); c.answer(2); // resumed-twice!
    const d = ask(); finish(d); d.answer(2); // resumed-twice!
    const e = ask(), { resume } = e; resume(1); e.resume(2); // resumed-twice!
    const f = under((k) => ({ job: new Hidden(k) })); f.job.answer(); f.job.answer(); // resumed-twice!
    const g = under((k) => new Pending((n) => k(n))); g.answer(1); g.answer(2); // resumed-twice!
    const h = ask(); for (const n of [1, 2]) h.answer(n); // resumed-twice!
    const box = { k: undefined }; under((k) => { box.k = k; }); box.k(1); box.k(2); // resumed-twice!
    ask().both();` },
  "but not in one that is guarded, cleared or replaced": `
    class Flagged { constructor(k) { this.k = k; } answer() { if (this.done) return; this.done = true; this.k(1); } }
    class Staged { constructor(k) { this.k = k; } answer() { if (this.is !== "done") { this.is = "done"; this.k(1); } } }
    class Cleared { constructor(k) { this.k = k; } answer() { const { k } = this; this.k = () => {}; k(1); } }
    const a = under((k) => new Flagged(k)); a.answer(); a.answer();
    const b = under((k) => new Staged(k)); b.answer(); b.answer();
    const c = under((k) => new Cleared(k)); c.answer(); c.answer();
    const d = under((k) => ({ k })); d.k(1); d.k = under((k) => k); d.k(2);
    const e = { one: under((k) => k), other: under((k) => k) }; e.one(1); e.other(2);
    for (const one of [under((k) => ({ k })), under((k) => ({ k }))]) one.k(1);`,
  "a new continuation each time": `
    let saved;
    under((resume) => { saved = resume; }, () => ask() + ask());
    saved(1);
    saved(2);
    const queue = [];
    under((resume) => { queue.push(resume); while (queue.length) { const next = queue.shift(); next(); } }, () => ask() + ask());
    let step = under((resume) => ({ resume }), () => ask() + ask());
    while (step.resume) step = step.resume(1);`,
  "in a handler whose body is not known, or does not reach it": `
    export const both = (body) => handle(Ask, body, { ask: { control: (resume) => resume(1) + resume(2) } }); // resumed-twice!
    handle(Ask, () => 1, { ask: { control: (resume) => resume(1) + resume(2) } }); // resumed-twice!`,
  "a multi operation may be resumed at will": `all(() => flip() && flip());`,
  "a once continuation that a multi operation repeats": `
    handle(Amb, () => under((resume) => resume(flip())), { flip: { control: (k) => k(true) } });
    all(() => under((resume) => [resume(1), flip()]));
    all(() => under((resume) => resume(1), () => flip() + ask() + flip()));
    all(() => under((resume) => { const heads = flip(); return resume(heads); })); // resumed-twice!`,
  "handleAsync resumes once": `
    await handleAsync(Amb, async () => flip(), { flip: { control: (k) => k(true) } });
    await handleAsync(Amb, async () => flip(), { flip: { control: async (k) => [await k(true), await k(false)] } }); // multi-unsupported!`,
  "a dropped continuation": `
    const careful = () => { try { return ask(); } finally { console.log("closed"); } };
    under(() => 0);
    under((resume) => resume(1), careful);
    under((resume, n) => { if (n) return resume(1); resume.discard(); }, careful);
    under((resume) => [resume], careful);
    handle(Ask, careful, { ask: { abort: () => 0 } });
    under(() => 0, careful); // dropped-continuation!
    under((resume, n) => { if (n) return 0; return resume(1); }, careful); // dropped-continuation!
    under((resume, n) => (n ? 0 : resume(1)), careful); // dropped-continuation!
    under(() => 0, () => { using file = { [Symbol.dispose]() {} }; ask(); }); // dropped-continuation!`,
  "a request that is never performed": `
    const request = () => Log.log("x");
    export const exported = Log.log("x"), make = () => Ask.ask();
    logging(() => { const kept = request(); perform(kept); });
    logging(() => { Log.log("x"); }); // unperformed!
    logging(() => { request(); }); // unperformed!
    asking(() => { const n = Ask.ask(); return n + 1; }); // unperformed!`,
}, { prelude });

describe("on the generator backend", () => {
  expectFindings({
    "a second resumption": {
      "main.js": `import { effect, handle, perform } from "effc";
        const Amb = effect("Amb", { flip: "multi" }), flip = () => perform(Amb.flip());
        handle(Amb, flip, { flip: { control: (resume) => resume(true) } });
        handle(Amb, flip, { flip: { control: (resume) => [resume(true), resume(false)] } }); // multi-unsupported!`,
    },
  }, { files: { "effc.config.json": { backend: "generator" } } });
});
