import { memoize } from "../../../../engine/collections.js";
import { type Activity, meaningOf } from "../library/activities.js";
import {
  APP_CLIENT,
  APPLICATIONS,
  CALLS,
  CLI_RUNNERS,
  DOUBLES,
  DYNAMIC,
  ENGINES,
  HARMLESS,
  LAUNCHERS,
  OPENERS,
  PATH,
  PATH_MAKERS,
  SAVERS,
  STAND_INS,
} from "../library/catalogue.js";
import { commandInProcess, commandLines, isPlainlyForeign } from "./commands.js";
import { doubt, type Effect, type Frame, record } from "./frame.js";
import { addPatches, applyPatch, isReplaced } from "./patches.js";
import type { Arguments, External, Value } from "./value.js";
import { allOf, bounded, DOUBLE, external, literalIn, optionsOf, textIn, UNKNOWN } from "./values.js";

const IN_MEMORY = /:memory:|mode=memory|^sqlite(\+\w+)?:\/\/\/?$/;

const lookUp = memoize((name: string) => ({
  activity: CALLS.find(([, pattern]) => pattern.test(name))?.[0],
  replaces: STAND_INS.flatMap(([resource, pattern]) => (pattern.test(name) ? resource : [])),
  opens: OPENERS.test(name),
  saves: SAVERS.test(name),
  launches: LAUNCHERS.test(name),
  invokes: CLI_RUNNERS.test(name),
  makesPath: PATH_MAKERS.test(name),
  makesApp: APPLICATIONS.test(name),
  isDouble: DOUBLES.test(name),
  isHarmless: HARMLESS.test(name) && !DYNAMIC.test(name),
}));

/** Records what a call out of the project does, and returns its result. */
export function callOutside(frame: Frame, callee: External, args: Arguments): Value {
  const values = allOf(args);
  const name = nameByArguments(callee.name, values);
  const known = lookUp(name);
  const origin = callee.origin ?? values.find((value) => value.kind === "external")?.origin;
  const note = (activity: Activity, command?: Effect["command"]) => {
    if (isReplaced(frame, meaningOf(activity).resource)) return;
    record(frame, { activity, chain: [shortName(name)], depth: 0, origin, command });
  };

  if (frame.module.isTestSide) applyPatch(frame, name, args);
  addPatches(frame, known.replaces);
  if (known.isDouble || known.replaces.length > 0 || staysInMemory(callee, known.activity, args)) return DOUBLE;
  const app = name.startsWith("httpx.") ? (args.keywords.get("transport") ?? args.keywords.get("app")) : undefined;
  if (app) return isProduction(frame, app) ? external(APP_CLIENT, [app]) : DOUBLE;

  if (known.launches) {
    const lines = commandLines(callee, args);
    const command = lines.map((line) => frame.machine.entryPoints.launchedBy(line)).find((found) => found);
    if (command && !isReplaced(frame, "process")) note("command", command);
    else if (!isReplaced(frame, "process") && lines.flat().some((word) => namesApplication(frame, word))) note("serve");
    else note(lines.every(isPlainlyForeign) ? "process" : "unknownProcess");
  } else if (known.invokes || name === "runpy.run_module") {
    const command = commandInProcess(frame, args);
    if (command) note("command", command);
    else doubt(frame, () => shortName(name));
  } else if (known.saves) {
    const file =
      args.positional[0] ?? ["filename", "path", "path_or_buf"].map((key) => args.keywords.get(key)).find(Boolean);
    if (file && !optionsOf(file).every(isStream)) note("write");
  } else if (known.opens) {
    const activity = opening(callee, args);
    if (activity) note(activity);
  } else if (known.activity === "serve") {
    const isOurs = !frame.module.isTestSide || [callee, ...values].some((value) => isProduction(frame, value));
    note(isOurs ? "serve" : "socket");
  } else if (known.activity) note(known.activity);
  else if (!known.isHarmless && !known.makesPath) doubt(frame, () => shortName(name));

  if (known.makesPath) return { ...external(PATH, name.includes("()") ? [UNKNOWN, ...values] : values), origin };
  const home = known.makesApp && !frame.module.isTestSide ? frame.module.path : callee.home;
  return { kind: "external", name: `${name}()`, items: bounded(values), origin, home };
}

/** A library's call that is handed an engine, such as `Session(engine)`, works on that engine's database. */
function nameByArguments(name: string, values: readonly Value[]): string {
  const engine = values.find((value) => value.kind === "external" && ENGINES.test(value.name));
  return engine?.kind === "external" && !lookUp(name).isHarmless ? `${engine.name}.${name.split(".").at(-1)}` : name;
}

/** `Path.write_text` for `pathlib.Path().write_text`. */
function shortName(name: string): string {
  return name.replace(/^builtins\.|^[\w.]+\.(?=[A-Z]\w*\(\))/, "").replaceAll("()", "");
}

/** A database without a file, or templates that are given as strings. */
function staysInMemory({ name, items }: External, activity: Activity | undefined, args: Arguments): boolean {
  if (name.startsWith("jinja2.") && activity)
    return items.some((item) => item.kind === "external" && /(Dict|Function)Loader/.test(item.name));
  if (activity !== "database" && !name.startsWith("peewee.")) return false;
  const [address] = allOf(args);
  return address ? optionsOf(address).every((value) => IN_MEMORY.test(textIn(value))) : name === "duckdb.connect";
}

function opening({ name }: External, args: Arguments): Activity | undefined {
  const isMethod = name.startsWith(PATH);
  const [file] = isMethod ? [] : args.positional;
  // The built-in takes no stream, so a mock there stands for a name.
  const isNoFile = (value: Value) => isStream(value) && !(value.kind === "mock" && name === "builtins.open");
  if (args.keywords.has("fileobj") || (file && optionsOf(file).every(isNoFile))) return undefined;
  const mode = literalIn(args.keywords.get("mode") ?? args.positional[isMethod ? 0 : 1]) ?? "";
  return /^[bt]?[wax]/.test(mode) ? "write" : "read";
}

function isStream(value: Value): boolean {
  if (value.kind === "external" && /^(io\.|sys\.std)|\.fileno\(\)$/.test(value.name)) return true;
  return value.kind === "mock" || (value.kind === "data" && value.type === "int") || textIn(value).startsWith("/dev/");
}

/** Whether the value is the project's own, is made from something that is, or names such a thing: `"app.main:app"`. */
export function isProduction(frame: Frame, value: Value): boolean {
  if (value.kind === "external")
    return value.home !== undefined || value.items.some((item) => isProduction(frame, item));
  if ("code" in value) return !value.code.module.isTestSide;
  return namesApplication(frame, textIn(value));
}

function namesApplication(frame: Frame, word: string): boolean {
  const module = /^([\w.]+):\w+(\(\))?$/.exec(word)?.[1];
  return module !== undefined && frame.machine.entryPoints.launchedBy(["python", "-m", module]) !== undefined;
}
