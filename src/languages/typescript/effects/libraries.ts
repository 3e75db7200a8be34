import { ts } from "ts-morph";
import { memoize } from "../../../engine/collections.js";
import type { IoKind } from "../../../engine/facts/effects.js";
import type { LibraryValue, ScriptValue } from "../resolve/values.js";
import { argumentsOf, findAll } from "../syntax/nodes.js";
import { constInitializerOf } from "../syntax/scopes.js";

/** What a call does outside the project's code. A `command` is a call that parses a command line and runs it. */
export type CallKind =
  | IoKind
  | "pure"
  /** Changes global state that other code sees: a spy, fake timers, a hook, the working folder. */
  | "ambient"
  | "unknown";

/** Clients that start the application that they are given, and send requests to it. */
const OWN_APP_CLIENTS = "supertest(\\.agent)?$|chai-http|@modelcontextprotocol/.*(Stdio|HTTP|SSE)ClientTransport$";
const FS = "(fs|fs-extra|graceful-fs)(\\.promises)?";

/** The first pattern that matches a library name decides. */
const LIBRARY_CALLS: readonly (readonly [CallKind, ...string[]])[] = [
  [
    "pure",
    "runner\\.(expect(?!\\.(extend|add))|assert|mocker\\.(fn|mocked|hoisted|is|get|wait|(import|require)Actual))",
    "runner\\.\\w+(\\.\\w+)*\\.(extend|skipIf|runIf|each|for)(\\(\\)\\.extend)*$(?<!expect\\.extend)",
  ],
  [
    "ambient",
    "runner\\.|process\\.(chdir|on|once|umask)$|(nock|mock-fs|mockdate|timekeeper|dotenv|fetch-mock)\\b",
    "(sinon\\.(stub|spy|replace|useFake)|msw/node\\.setupServer\\(\\)\\.|chai\\.use)",
  ],
  ["temporary", `${FS}\\.mkdtemp(Sync)?$|(tmp|tmp-promise|tempy)\\.(dir|file|temporary)\\w*$`],
  [
    "write",
    `${FS}\\.(write|append|mkdir|rm|unlink|rename|copy|cp|move|remove|ensure|empty|output|symlink|link|chmod|truncate|utimes|createWrite)\\w*$`,
    "(rimraf|mkdirp|del|make-dir|write-file-atomic|fs-fixture|cpy)(\\.\\w+)?$",
  ],
  ["read", `${FS}\\.[a-z]\\w*$|(glob|fast-glob|globby|tinyglobby|chokidar|find-up|fdir|load-json-file)(\\.\\w+)?$`],
  [
    "process",
    "child_process\\.\\w+$|worker_threads\\.Worker$|(execa|tinyexec|cross-spawn|nano-spawn|zx|shelljs|node-pty|simple-git)(\\.[\\w$]+)?(\\(\\))?$",
  ],
  [
    "browser",
    "(puppeteer|puppeteer-core|playwright|playwright-core|selenium-webdriver|webdriverio)\\b.*(launch|connect|build|remote)\\w*$",
  ],
  [
    "request",
    OWN_APP_CLIENTS,
    "(fetch|WebSocket|EventSource|ws|ws\\.WebSocket)$|(https?|http2|net|tls)\\.(request|get|connect|createConnection)$|dns(/promises)?\\.(lookup|resolve)",
    "(axios|got|ky|undici|node-fetch|cross-fetch|ofetch|superagent|socket\\.io-client)(\\.(create|extend)\\(\\))?(\\.(get|post|put|patch|delete|head|request|fetch|ofetch|io))?$",
  ],
  ["listen", ".*\\.listen$|ws\\.(WebSocket)?Server$|@hono/node-server\\.serve$|dgram\\.createSocket$"],
  [
    "database",
    "(pg|postgres|mysql2?|mongodb|mongoose|redis|ioredis|@prisma/client|knex|typeorm|sequelize)\\b.*\\.(connect|query|execute|initialize|authenticate)$",
    "(ioredis(\\.Redis)?|better-sqlite3|sqlite3\\.Database|sqlite\\.(open|DatabaseSync)|level\\.Level)(\\(\\)\\.\\w+)?$",
    "@prisma/client\\.PrismaClient\\(\\)\\.\\w+\\.\\w+$|@?testcontainers\\b.*\\.start$|mongodb-memory-server",
  ],
  ["command", "(commander|yargs|cac|sade|clipanion)\\b.*\\.(parse|parseAsync|run)$|citty\\.run(Main|Command)$"],
  [
    "pure",
    `${FS}\\.|(path|url|util|os|assert|events|buffer|crypto|stream|querystring|zlib|timers|perf_hooks|async_hooks|string_decoder|https?|net|process|console|module|child_process|import)\\b(?!-)`,
    "(Object|Array|String|Number|Boolean|BigInt|Symbol|Math|JSON|Date|RegExp|Promise|Reflect|Proxy|Intl|(Weak)?(Map|Set|Ref)|\\w*Error|\\w+Array|ArrayBuffer|DataView|Buffer|URL\\w*|Text(En|De)coder|Abort\\w+|Event\\w*|Request|Response|Headers|FormData|Blob|File|\\w+Stream|document|performance)\\b",
    "((set|clear)(Timeout|Interval|Immediate)|queueMicrotask|structuredClone|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI\\w*|atob|btoa)\\b",
    "(lodash|lodash-es|ramda|zod|valibot|date-fns|dayjs|semver|yaml|js-yaml|chalk|picocolors|uuid|nanoid|immer|fast-check|chai|sinon|memfs|msw|@faker-js/faker)([./(]|$)",
  ],
  ["ambient", ".*\\.(install|register|mock|stub|spy|patch|use|configure|extend|render|start|setup)\\w*$"],
];

const startingWith = (pattern: string) => new RegExp(`^(?:${pattern})`);
const PATTERNS = LIBRARY_CALLS.map(([kind, ...patterns]) => [kind, startingWith(patterns.join("|"))] as const);
const OWN_APP_CLIENT = startingWith(OWN_APP_CLIENTS);
const kindByName = memoize((name: string) => PATTERNS.find(([, pattern]) => pattern.test(name))?.[0] ?? "unknown");

export function kindOfLibraryCall({ name, calls }: LibraryValue, call: ts.Node): CallKind {
  const kind = kindByName(name);
  if (kind === "database" && [...calls, call].some((node) => hasStringArgument(node, /:memory:/))) return "pure";
  // `fetch("data:…")` does not use the network.
  return kind === "request" && hasStringArgument(call, /^(data|blob):/) ? "pure" : kind;
}

export function isOwnAppClient(callee: ScriptValue): boolean {
  return callee.kind === "library" && OWN_APP_CLIENT.test(callee.name);
}

function hasStringArgument(call: ts.Node, pattern: RegExp): boolean {
  const strings = argumentsOf(call).flatMap((arg) => findAll(constInitializerOf(arg) ?? arg, ts.isStringLiteralLike));
  return strings.some(({ text }) => pattern.test(text));
}

/** Methods that change the array, map or set on which they are called. */
export const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;

const BUILT_IN = new Set(
  [Object, Array, String, Number, Function, RegExp, Promise, Map, Set, Date].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  ),
);

/** Whether a method with this name can be assumed to be a JavaScript built-in when its receiver is unknown. */
export function isBuiltInMethod(name: string): boolean {
  return BUILT_IN.has(name) && !/^(get|set|delete|add|clear|find|search|exec)$/.test(name);
}
