import { ts } from "ts-morph";
import type { Library } from "../resolve/values.js";
import { findAll } from "../syntax/nodes.js";
import { constantBehind } from "../syntax/scopes.js";

/** What a call into a library does. */
export type Conduct =
  | "pure"
  | "read"
  /** Makes a temporary file or folder, of which nobody else can know. */
  | "scratch"
  | "write"
  | "process"
  | "client"
  | "listen"
  | "database"
  | "browser"
  /** Starts an app and sends it requests. */
  | "serve"
  /** Parses a command line and runs the command. */
  | "command"
  /** Changes what other code finds: a spy, fake timers, a hook, the working folder. */
  | "ambient"
  | "unknown";

const FS = "(fs|fs-extra|graceful-fs)(\\.promises)?";

/** The first pattern that fits a library name decides. */
const CONDUCTS: readonly (readonly [Conduct, string])[] = [
  [
    "pure",
    "runner\\.(expect(?!\\.(extend|add))|assert|mocker\\.(fn|mocked|hoisted|is|get|wait|(import|require)Actual))",
  ],
  ["pure", "runner\\.\\w+(\\.\\w+)*\\.(extend|skipIf|runIf|each|for)(\\(\\)\\.extend)*$(?<!expect\\.extend)"],
  ["ambient", "runner\\.|process\\.(chdir|on|once|umask)$|(nock|mock-fs|mockdate|timekeeper|dotenv|fetch-mock)\\b"],
  ["ambient", "(sinon\\.(stub|spy|replace|useFake)|msw/node\\.setupServer\\(\\)\\.|chai\\.use)"],
  ["scratch", `${FS}\\.mkdtemp(Sync)?$|(tmp|tmp-promise|tempy)\\.(dir|file|temporary)\\w*$`],
  [
    "write",
    `${FS}\\.(write|append|mkdir|rm|unlink|rename|copy|cp|move|remove|ensure|empty|output|symlink|link|chmod|truncate|utimes|createWrite)\\w*$`,
  ],
  ["write", "(rimraf|mkdirp|del|make-dir|write-file-atomic|fs-fixture|cpy)(\\.\\w+)?$"],
  ["read", `${FS}\\.[a-z]\\w*$|(glob|fast-glob|globby|tinyglobby|chokidar|find-up|fdir|load-json-file)(\\.\\w+)?$`],
  [
    "process",
    "child_process\\.\\w+$|worker_threads\\.Worker$|(execa|tinyexec|cross-spawn|nano-spawn|zx|shelljs|node-pty|simple-git)(\\.[\\w$]+)?(\\(\\))?$",
  ],
  [
    "browser",
    "(puppeteer|puppeteer-core|playwright|playwright-core|selenium-webdriver|webdriverio)\\b.*(launch|connect|build|remote)\\w*$",
  ],
  ["serve", "supertest(\\.agent)?$|chai-http|@modelcontextprotocol/.*(Stdio|HTTP|SSE)ClientTransport$"],
  [
    "client",
    "(fetch|WebSocket|EventSource|ws|ws\\.WebSocket)$|(https?|http2|net|tls)\\.(request|get|connect|createConnection)$|dns(/promises)?\\.(lookup|resolve)",
  ],
  [
    "client",
    "(axios|got|ky|undici|node-fetch|cross-fetch|ofetch|superagent|socket\\.io-client)(\\.(create|extend)\\(\\))?(\\.(get|post|put|patch|delete|head|request|fetch|ofetch|io))?$",
  ],
  ["listen", ".*\\.listen$|ws\\.(WebSocket)?Server$|@hono/node-server\\.serve$|dgram\\.createSocket$"],
  [
    "database",
    "(pg|postgres|mysql2?|mongodb|mongoose|redis|ioredis|@prisma/client|knex|typeorm|sequelize)\\b.*\\.(connect|query|execute|initialize|authenticate)$",
  ],
  [
    "database",
    "(ioredis(\\.Redis)?|better-sqlite3|sqlite3\\.Database|sqlite\\.(open|DatabaseSync)|level\\.Level)(\\(\\)\\.\\w+)?$",
  ],
  [
    "database",
    "@prisma/client\\.PrismaClient\\(\\)\\.\\w+\\.\\w+$|@?testcontainers\\b.*\\.start$|mongodb-memory-server",
  ],
  ["command", "(commander|yargs|cac|sade|clipanion)\\b.*\\.(parse|parseAsync|run)$|citty\\.run(Main|Command)$"],
  [
    "pure",
    `${FS}\\.|(path|url|util|os|assert|events|buffer|crypto|stream|querystring|zlib|timers|perf_hooks|async_hooks|string_decoder|https?|net|process|console|module|child_process|import)\\b(?!-)`,
  ],
  [
    "pure",
    "(Object|Array|String|Number|Boolean|BigInt|Symbol|Math|JSON|Date|RegExp|Promise|Reflect|Proxy|Intl|(Weak)?(Map|Set|Ref)|\\w*Error|\\w+Array|ArrayBuffer|DataView|Buffer|URL\\w*|Text(En|De)coder|Abort\\w+|Event\\w*|Request|Response|Headers|FormData|Blob|File|\\w+Stream|document|performance)\\b",
  ],
  [
    "pure",
    "((set|clear)(Timeout|Interval|Immediate)|queueMicrotask|structuredClone|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI\\w*|atob|btoa)\\b",
  ],
  [
    "pure",
    "(lodash|lodash-es|ramda|zod|valibot|date-fns|dayjs|semver|yaml|js-yaml|chalk|picocolors|uuid|nanoid|immer|fast-check|chai|sinon|memfs|msw|@faker-js/faker)([./(]|$)",
  ],
  ["ambient", ".*\\.(install|register|mock|stub|spy|patch|use|configure|extend|render|start|setup)\\w*$"],
];

const PATTERNS = CONDUCTS.map(([conduct, pattern]) => [conduct, new RegExp(`^(?:${pattern})`)] as const);
const conducts = new Map<string, Conduct>();

export function conductOf({ name, calls }: Library, call: ts.Node): Conduct {
  const conduct = conducts.get(name) ?? PATTERNS.find(([, pattern]) => pattern.test(name))?.[0] ?? "unknown";
  conducts.set(name, conduct);
  if (conduct === "database" && [...calls, call].some((node) => mentions(node, /:memory:/))) return "pure";
  // `fetch("data:…")` and a write to a standard stream reach nothing outside.
  return conduct === "client" && mentions(call, /^(data|blob):/) ? "pure" : conduct;
}

function mentions(call: ts.Node, pattern: RegExp): boolean {
  const { arguments: args = [] } = call as Partial<ts.CallExpression>;
  return args.some((arg) =>
    findAll(constantBehind(arg) ?? arg, ts.isStringLiteralLike).some(({ text }) => pattern.test(text)),
  );
}

/** Methods that change the array, map or set on which they are called. */
export const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;

const BUILT_IN = new Set(
  [Object, Array, String, Number, Function, RegExp, Promise, Map, Set, Date].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  ),
);

/** Whether a method of this name, on a receiver that is not known, can be taken for one of the language's own. */
export function isBuiltInMethod(name: string): boolean {
  return BUILT_IN.has(name) && !/^(get|set|delete|add|clear|find|search|exec)$/.test(name);
}
