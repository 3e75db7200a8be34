import { lazy, maxBy } from "../../../engine/collections.js";
import { nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import { stemOf } from "../resolve/import-paths.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { undecorated } from "../syntax/definitions.js";
import {
  assignedValue,
  calleeName,
  dottedParts,
  itemsOf,
  keywordArgument,
  positionalArguments,
  stringValue,
} from "../syntax/expressions.js";
import { descendants, type Node } from "../syntax/node.js";

interface Route {
  readonly handler: ModuleNode;
  readonly methods: readonly string[];
  /** The segments of its path, with `*` for a parameter. */
  readonly parts: readonly string[];
}

const ROUTE_DECORATOR = /^(route|api_route|get|post|put|patch|delete)$/;
/** Avoids parsing the files that cannot have a route. */
const MAY_HAVE_ROUTE = /@[\w.\s]+\.\s*(route|api_route|get|post|put|patch|delete)\s*\(/;

export type RouteFinder = (method: string, url: string) => ModuleNode | undefined;

/** Finds the project's route handlers in the style of Flask and FastAPI: `@app.get("/orders/{id}")`. */
export function routeFinder(program: PythonProgram): RouteFinder {
  const routes = lazy(() => program.files.paths.flatMap((path) => routesIn(program, path)));
  return (method, url) => {
    const segments = partsOf(url.replace(/^\w+:\/\/[^/]*|\?.*/g, ""));
    const matching = routes().filter((route) => route.methods.includes(method) && matchScore(route, segments) > 0);
    return maxBy(matching, (route) => matchScore(route, segments))?.handler;
  };
}

/** We do not track where a router is mounted, so a route matches any URL that ends in its path. */
function matchScore({ parts, handler }: Route, segments: readonly string[]): number {
  const mount = segments.length - parts.length;
  if (mount < 0 || parts.some((part, at) => part !== "*" && part !== segments[mount + at])) return 0;
  const words = parts.filter((part) => part !== "*").length;
  const isNamedAfterMount = segments[mount - 1] === nameOf(stemOf(handler.module.path));
  return 2 * words + (isNamedAfterMount ? 2 : 0) + (mount === 0 ? 1 : 0);
}

function routesIn(program: PythonProgram, path: string): Route[] {
  const { files } = program;
  const module = !files.isTestSide(path) && MAY_HAVE_ROUTE.test(textAt(files.tree, path)) && program.module(path);
  return module ? descendants(module.source.root, "decorator").flatMap((node) => routeAt(module, node) ?? []) : [];
}

function routeAt(module: Module, { children: [call], parent }: Node): Route | undefined {
  const verb = calleeName(call);
  const path = stringValue(positionalArguments(call)[0]);
  const [router, member] = dottedParts(call?.children[0]) ?? [];
  if (path === undefined || !parent || !member || !ROUTE_DECORATOR.test(verb)) return undefined;
  const listed = keywordArgument(call, "methods");
  const declared = listed ? itemsOf(listed).flatMap((item) => stringValue(item) ?? []) : ["get"];
  const methods = verb.endsWith("route") ? declared : [verb];
  const constructorCall = assignedValue(router?.scope?.bindings.get(router.text)?.at(-1));
  const prefix =
    stringValue(keywordArgument(constructorCall, "prefix") ?? keywordArgument(constructorCall, "url_prefix")) ?? "";
  return {
    handler: { module, node: undecorated(parent) },
    methods: methods.map((method) => method.toLowerCase()),
    parts: partsOf(`${prefix}/${path}`).map((part) => (/[{<]/.test(part) ? "*" : part)),
  };
}

function partsOf(path: string): string[] {
  return path.split("/").filter(Boolean);
}
