import react from "@vitejs/plugin-react";
import effc from "effc/vite";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react(), effc()],
});
