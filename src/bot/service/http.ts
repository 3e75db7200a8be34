import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo, ListenOptions } from "node:net";
import { UserError } from "../../engine/errors.js";

export interface HttpResponse {
  readonly status: number;
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Handlers by method and path, such as `GET /healthz`. */
export type HttpRoutes = Readonly<Record<string, (request: IncomingMessage) => Promise<HttpResponse>>>;

export async function listen(address: ListenOptions, routes: HttpRoutes) {
  const server = createServer({ requestTimeout: 30_000 }, async (request, response) => {
    const route = routes[`${request.method} ${request.url?.split("?")[0]}`];
    const { status, body, headers } = route
      ? await route(request).catch((): HttpResponse => ({ status: 500, body: "Internal error" }))
      : ({ status: 404, body: "Not found" } as HttpResponse);
    if (!server.listening || status === 413) response.setHeader("connection", "close");
    response.writeHead(status, { "content-type": "text/plain; charset=utf-8", ...headers }).end(body);
  });
  // Longer than a load balancer's idle timeout, so that it never sends a delivery on a connection that we are closing.
  server.keepAliveTimeout = 75_000;
  try {
    await once(server.listen(address), "listening");
  } catch (error) {
    const place = address.path ?? `${address.host}:${address.port}`;
    throw new UserError(`Cannot listen on ${place}: ${(error as Error).message}. Change PORT or HOST.`);
  }
  return {
    port: (server.address() as AddressInfo).port,
    /** Resolves when all open requests have been answered. */
    close: () => new Promise<void>((resolve) => server.close(() => resolve())),
  };
}
