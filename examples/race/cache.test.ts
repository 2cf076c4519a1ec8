import { ok, rejects } from "node:assert/strict";
import { test } from "node:test";
import { explore } from "effc/std";
import { cacheAside, versionedCache } from "./cache.ts";
import { readWhileWriting } from "./scenario.ts";

test("the plain cache can keep a stale value", () =>
  rejects(
    explore(() => readWhileWriting(cacheAside)),
    { code: "EFFC_INTERLEAVING", message: /old price/ },
  ));

test("the versioned cache cannot", async () => ok((await explore(() => readWhileWriting(versionedCache))) > 1));
