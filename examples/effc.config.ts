import { defineConfig } from "effc/config";

// Every example finds this file, since it is in a folder above theirs.
export default defineConfig({
  backend: process.env.BACKEND === "generator" ? "generator" : "cps",
});
