import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo, ListenOptions } from "node:net";
import { UserError } from "../../engine/errors.js";

export interface Answer {
  readonly status: number;
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Handlers by method and path, such as `GET /healthz`. */
export type Routes = Readonly<Record<string, (request: IncomingMessage) => Promise<Answer>>>;

export interface Listener {
  readonly port: number;
  /** Resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

export async function listen(address: ListenOptions, routes: Routes): Promise<Listener> {
  const server = createServer({ requestTimeout: 30_000 }, async (request, response) => {
    const route = routes[`${request.method} ${request.url?.split("?")[0]}`];
    const { status, body, headers } = route
      ? await route(request).catch((): Answer => ({ status: 500, body: "Internal error" }))
      : ({ status: 404, body: "Not found" } as Answer);
    if (!server.listening || status === 413) response.setHeader("connection", "close");
    response.writeHead(status, { "content-type": "text/plain; charset=utf-8", ...headers }).end(body);
  });
  // Longer than a load balancer's, which would otherwise send a delivery down a connection that we are closing.
  server.keepAliveTimeout = 75_000;
  try {
    await once(server.listen(address), "listening");
  } catch (error) {
    const place = address.path ?? `${address.host}:${address.port}`;
    throw new UserError(`Cannot listen on ${place}: ${(error as Error).message}. Set PORT or HOST to another.`);
  }
  return {
    port: (server.address() as AddressInfo).port,
    close: () => new Promise((resolve) => server.close(() => resolve())),
  };
}
