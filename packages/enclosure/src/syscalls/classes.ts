// What each of Node's modules may do. The build reads this file too, so it is only data.
import type { SyscallKind } from "../policy";

export interface ModuleClass {
  /** What its functions need. "free" is nothing at all; "all" means that they are not classified. */
  others: SyscallKind | "free";
  /** The exceptions: for each kind, names with spaces between them. */
  except?: Partial<Record<SyscallKind | "free", string>>;
}

const FREE: ModuleClass = { others: "free" };

const COMPUTING =
  "assert assert/strict buffer console constants events path path/posix path/win32 querystring readline " +
  "readline/promises stream stream/consumers stream/promises stream/web string_decoder timers timers/promises url " +
  "util util/types zlib";

/** A function that a later Node adds to a module with `others: "all"` is refused until it is listed here. */
export const MODULES: Record<string, ModuleClass> = {
  ...Object.fromEntries(COMPUTING.split(" ").map((name) => [name, FREE])),
  // These open nothing by themselves: they go through the gates of `net`.
  ...{ http: FREE, https: FREE, http2: FREE, tls: FREE, _http_agent: FREE },
  net: {
    others: "free",
    except: { net: "_createServerHandle", all: "setDefaultAutoSelectFamily setDefaultAutoSelectFamilyAttemptTimeout" },
  },
  dns: { others: "net", except: { free: "getDefaultResultOrder", all: "setServers setDefaultResultOrder" } },
  "dns/promises": { others: "net", except: { free: "getDefaultResultOrder", all: "setServers setDefaultResultOrder" } },
  dgram: { others: "net" },
  fs: {
    others: "all",
    except: { free: "Stats Dirent Dir ReadStream WriteStream FileReadStream FileWriteStream _toUnixTimestamp" },
  },
  "fs/promises": { others: "all" },
  crypto: { others: "free", except: { addon: "setEngine", all: "setFips" } },
  child_process: { others: "process" },
  tty: { others: "process", except: { free: "isatty" } },
  worker_threads: {
    others: "worker",
    except: {
      free:
        "MessageChannel MessagePort markAsUncloneable markAsUntransferable isMarkedAsUntransferable " +
        "receiveMessageOnPort",
    },
  },
  vm: { others: "vm", except: { free: "isContext" } },
  os: {
    others: "os",
    except: {
      free: "arch availableParallelism cpus endianness freemem machine platform release tmpdir totalmem type version",
      process: "setPriority",
    },
  },
  v8: {
    others: "all",
    except: { free: "serialize deserialize Serializer Deserializer DefaultSerializer DefaultDeserializer" },
  },
  async_hooks: { others: "all", except: { free: "AsyncLocalStorage AsyncResource executionAsyncId triggerAsyncId" } },
  perf_hooks: { others: "free", except: { all: "PerformanceObserver" } },
  diagnostics_channel: { others: "all", except: { free: "channel hasSubscribers tracingChannel Channel" } },
  module: {
    others: "all",
    except: { free: "Module createRequire isBuiltin SourceMap wrap _nodeModulePaths _load _resolveFilename" },
  },
  process: {
    others: "all",
    except: {
      free:
        "nextTick hrtime cwd uptime memoryUsage cpuUsage resourceUsage constrainedMemory availableMemory emitWarning " +
        "getBuiltinModule getuid getgid geteuid getegid hasUncaughtExceptionCaptureCallback _fatalException _rawDebug",
      os: "getgroups",
      process: "exit abort reallyExit kill _kill chdir umask send disconnect openStdin",
      addon: "dlopen",
    },
  },
};

/** Loading `punycode` prints a warning, so it is left until someone wants it. It only computes. */
export const isClassified = (name: string): boolean => Object.hasOwn(MODULES, name) || name === "punycode";
