import { defineConfig } from "effc/config";

// These three stand for installed packages, which need no line here.
export default defineConfig({ enclosure: { folders: { secrets: "./secrets", "lib-fx": "./lib-fx", img: "./img" } } });
