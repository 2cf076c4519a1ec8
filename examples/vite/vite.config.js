import effc from "effc/vite";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [effc()],
  build: { sourcemap: true },
});
