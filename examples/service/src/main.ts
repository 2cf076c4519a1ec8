// Reads the environment, serves until SIGINT or SIGTERM, and then shuts the services down.
import { ConsoleSpanExporter } from "@opentelemetry/sdk-trace-base";
import { runAsync, wait, withServices } from "effc/std";
import { DEFAULTS, Settings } from "./context.ts";
import { Server } from "./server.ts";
import { startTracing } from "./tracing.ts";

const { PORT, DATABASE_URL, GATEWAY_URL, TRACE } = process.env;
const settings: Settings = {
  ...DEFAULTS,
  port: Number(PORT ?? DEFAULTS.port),
  databaseUrl: DATABASE_URL || undefined,
  gatewayUrl: GATEWAY_URL || undefined,
};
const tracing = TRACE ? startTracing(new ConsoleSpanExporter()) : undefined;
const stopped = new Promise((stop) => process.once("SIGINT", stop).once("SIGTERM", stop));

function serve(): void {
  console.log(Server.get().url);
  wait(stopped);
}

await runAsync(() => Settings.provide(settings, () => withServices(serve)));
await tracing?.shutdown();
