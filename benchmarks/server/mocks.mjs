// What the three servers share. Each call answers on the event loop's next turn, so requests overlap as with a socket.

const later = (value) => new Promise((resolve) => setImmediate(resolve, value));

const PRICES = { tea: 250, cake: 450 };

export const openDatabase = () => ({
  find: (tenant, id) => later(id === "0" ? undefined : { id, tenant, total: 700 }),
  begin: () =>
    later({
      take: (sku) => later(PRICES[sku]),
      insert: (tenant, total) => later({ id: "1", tenant, total }),
      commit: () => later(),
      rollback: () => later(),
    }),
});

export const openGateway = () => ({
  charge: (order, signal) => (signal.aborted ? Promise.reject(signal.reason) : later(order.id)),
});

export const STATUS = { NotFound: 404, OutOfStock: 409 };
export const TIMEOUT_MS = 30_000;
export const ATTEMPTS = 3;
