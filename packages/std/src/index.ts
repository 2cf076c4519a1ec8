export { StdError } from "./errors";

export type { Exit } from "./context/exit";
export { type Failure, failure, type Restart, type Result } from "./context/failure";
export { type Reader, reader } from "./context/reader";
export { acquire, defer, onExit, withResources } from "./context/resources";
export { type State, state } from "./context/state";
export { onRollback, transaction } from "./context/transaction";
export { type Writer, writer } from "./context/writer";

export { backoff } from "./fibers/backoff";
export { type Clock, type VirtualClock, virtualClock } from "./fibers/clock";
export { all, race, retry, timeout } from "./fibers/combinators";
export { wait } from "./fibers/promises";
export { runAsync } from "./fibers/run";
export { runFibers } from "./fibers/run-now";
export { shield, signal } from "./fibers/running";
export { scope } from "./fibers/scope";
export { now, sleep } from "./fibers/time";

export { type Actor, actor, type Mailbox } from "./fibers/actor";
export { type Case, type Channel, channel } from "./fibers/channel";
export { explore } from "./fibers/explore";
export { type Fiber, fork, pause } from "./fibers/fork";
export { select } from "./fibers/select";

export { type Pool, pool } from "./limits/pool";
export { rateLimiter } from "./limits/rate";
export { type Limiter, semaphore } from "./limits/semaphore";
export { type Service, service, withServices } from "./services/service";

export { iterate } from "./iteration/iterate";
export { iterateAsync } from "./iteration/iterate-async";
export { pipe, type Sink, type Source, type Stage, type Take } from "./iteration/pipe";

export type { Coroutine, Yielder } from "./coroutines/asymmetric";
export { coroutine } from "./coroutines/index";
export type { Symmetric, Transferrer } from "./coroutines/symmetric";

export { choose, cut, fail, rule, Search } from "./search/engine";
export { flip, infer, observe, sample } from "./search/inference";
export { type ParseFailure, parser } from "./search/parser";
export { search } from "./search/search";

export { chain, type Wrapper } from "./control/chain";
export { control, control0, newPrompt, type Prompt, reset, shift, shift0 } from "./control/delimited";
// One delimiter serves every operator. These are its names in the papers on the others.
export { reset as prompt, reset as prompt0, reset as reset0 } from "./control/delimited";
export { multihandle, type Standing } from "./control/multihandle";
