import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { demand } from "./records.js";

interface Described {
  id: string;
  method: string;
  path: string;
  query: Record<string, object>;
  body?: object;
}

const { operations } = JSON.parse(readFileSync(new URL("openapi.json", import.meta.url), "utf8"));
const options = { strict: false, validateFormats: false };
const [exact, coercing] = [new Ajv(options), new Ajv({ ...options, coerceTypes: true })];

const ROUTES = (operations as Described[]).map(({ id, method, path, query, body = {} }) => ({
  id,
  method,
  pattern: patternOf(path),
  validQuery: coercing.compile({ type: "object", properties: query, additionalProperties: false }),
  // GitHub ignores a key that it does not know. Here it is a mistake.
  validBody: exact.compile({ additionalProperties: false, ...body }),
}));

/** A path or a ref at the end may hold slashes. */
function patternOf(template: string): RegExp {
  const source = template.replaceAll(".", "\\.").replace(/\{(path|ref)\}$/, "(?<$1>.+)");
  return new RegExp(`^${source.replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}$`);
}

/** The operation that a request calls, if GitHub's description allows the request. */
export function matchOperation(method: string, path: string, search: URLSearchParams, body: unknown) {
  const route = ROUTES.find((candidate) => candidate.method === method && candidate.pattern.test(path));
  demand(route, `No such operation: ${method} ${path}`, 404);
  const query = Object.fromEntries(search);
  demand(route.validQuery({ ...query }), `${route.id}: ${coercing.errorsText(route.validQuery.errors)}`);
  demand(route.validBody(body), `${route.id}: ${exact.errorsText(route.validBody.errors)}`);
  const inPath = Object.entries(route.pattern.exec(path)?.groups ?? {});
  const params = Object.fromEntries(inPath.map(([name, value]) => [name, decodeURIComponent(value)]));
  return { id: route.id, params: { ...query, ...params } };
}
