import { defineConfig } from "effc/config";

// The hooks wait while the renderer's own functions are on the stack, so effc compiles those too.
export default defineConfig({ include: ["markdown-it"] });
