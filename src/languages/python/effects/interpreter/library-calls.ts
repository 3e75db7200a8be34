import { memoize } from "../../../../engine/collections.js";
import type { IoKind } from "../../../../engine/facts/effects.js";
import {
  APP_CLIENT,
  APPLICATIONS,
  ENGINES,
  IO_MOCKS,
  type IoCall,
  ioCallOf,
  isHarmless,
  MOCK_FACTORIES,
  PATH,
  PATH_MAKERS,
  RESOURCES,
} from "../library/catalogue.js";
import { commandInProcess, commandLines, isOtherProgram } from "./commands.js";
import type { EffectDetails, StackFrame } from "./frame.js";
import { applyPatch } from "./patches.js";
import type { CallArguments, ExternalValue, PyValue } from "./value.js";
import { allArguments, bounded, external, literalIn, MOCK_OBJECT, optionsOf, textIn, UNKNOWN } from "./values.js";

const IN_MEMORY = /:memory:|mode=memory|^sqlite(\+\w+)?:\/\/\/?$/;

const resourcesMockedBy = memoize((name: string) =>
  IO_MOCKS.flatMap(([resource, calls]) => (calls.test(name) ? resource : [])),
);

/** Records the effects of a library call, and returns its result. */
export function callLibrary(frame: StackFrame, callee: ExternalValue, args: CallArguments): PyValue {
  const values = allArguments(args);
  const name = nameByArguments(callee.name, values);
  const io = ioCallOf(name);
  const origin = callee.origin ?? values.find((value) => value.kind === "external")?.origin;
  const isMocked = (kind: EffectDetails["kind"]) => frame.patches.some((key) => key === RESOURCES[kind]);
  const note = (details: EffectDetails) => {
    if (!isMocked(details.kind)) frame.recordEffect(shortName(name), { ...details, origin });
  };

  if (frame.module.isTestSide) applyPatch(frame, name, args);
  const resources = resourcesMockedBy(name);
  frame.addPatches(...resources);
  if (MOCK_FACTORIES.test(name) || resources.length > 0 || staysInMemory(callee, io, args)) return MOCK_OBJECT;
  const app = name.startsWith("httpx.") ? (args.keywords.get("transport") ?? args.keywords.get("app")) : undefined;
  if (app) return isProduction(frame, app) ? external(APP_CLIENT, [app]) : MOCK_OBJECT;

  const makesPath = PATH_MAKERS.test(name);
  if (io === "launch") {
    if (!isMocked("process")) note(launchEffect(frame, commandLines(callee, args)));
  } else if (io === "invoke") {
    const command = commandInProcess(frame, args);
    if (command) note({ kind: "command", command });
    else frame.recordUnknown(() => shortName(name));
  } else if (io === "save") {
    const file =
      args.positional[0] ?? ["filename", "path", "path_or_buf"].map((key) => args.keywords.get(key)).find(Boolean);
    if (file && !optionsOf(file).every(isStream)) note({ kind: "write" });
  } else if (io === "open") {
    const kind = openKind(callee, args);
    if (kind) note({ kind });
  } else if (io === "listen") {
    const isOurs = !frame.module.isTestSide || [callee, ...values].some((value) => isProduction(frame, value));
    note({ kind: "listen", peer: isOurs ? "own" : undefined });
  } else if (io) note({ kind: io, peer: io === "request" ? "maybe-own" : undefined });
  else if (!isHarmless(name) && !makesPath) frame.recordUnknown(() => shortName(name));

  if (makesPath) return { ...external(PATH, name.includes("()") ? [UNKNOWN, ...values] : values), origin };
  const definedIn = !frame.module.isTestSide && APPLICATIONS.test(name) ? frame.module.path : callee.definedIn;
  return { kind: "external", name: `${name}()`, items: bounded(values), origin, definedIn };
}

/** What starting one of these command lines does. */
function launchEffect(frame: StackFrame, lines: readonly string[][]): EffectDetails {
  const command = lines.map((line) => frame.interpreter.entryPoints.launchedBy(line)).find((found) => found);
  if (command) return { kind: "command", command };
  if (lines.flat().some((word) => namesApplication(frame, word))) return { kind: "listen", peer: "own" };
  return { kind: "process", peer: lines.every(isOtherProgram) ? undefined : "maybe-own" };
}

/** A library call that is given an engine, such as `Session(engine)`, works on that engine's database. */
function nameByArguments(name: string, values: readonly PyValue[]): string {
  const engine = values.find((value) => value.kind === "external" && ENGINES.test(value.name));
  return engine?.kind === "external" && !isHarmless(name) ? `${engine.name}.${name.split(".").at(-1)}` : name;
}

/** `Path.write_text` for `pathlib.Path().write_text`. */
function shortName(name: string): string {
  return name.replace(/^builtins\.|^[\w.]+\.(?=[A-Z]\w*\(\))/, "").replaceAll("()", "");
}

/** A database without a file, or templates that are given as strings. */
function staysInMemory({ name, items }: ExternalValue, kind: IoCall | undefined, args: CallArguments): boolean {
  if (name.startsWith("jinja2.") && kind)
    return items.some((item) => item.kind === "external" && /(Dict|Function)Loader/.test(item.name));
  if (kind !== "database" && !name.startsWith("peewee.")) return false;
  const [address] = allArguments(args);
  return address ? optionsOf(address).every((value) => IN_MEMORY.test(textIn(value))) : name === "duckdb.connect";
}

function openKind({ name }: ExternalValue, args: CallArguments): IoKind | undefined {
  const isMethod = name.startsWith(PATH);
  const [file] = isMethod ? [] : args.positional;
  // The built-in `open` accepts no stream, so a mock argument is a file name.
  const isNotFile = (value: PyValue) => isStream(value) && !(value.kind === "mock" && name === "builtins.open");
  if (args.keywords.has("fileobj") || (file && optionsOf(file).every(isNotFile))) return undefined;
  const mode = literalIn(args.keywords.get("mode") ?? args.positional[isMethod ? 0 : 1]) ?? "";
  return /^[bt]?[wax]/.test(mode) ? "write" : "read";
}

function isStream(value: PyValue): boolean {
  if (value.kind === "external" && /^(io\.|sys\.std)|\.fileno\(\)$/.test(value.name)) return true;
  return value.kind === "mock" || (value.kind === "data" && value.type === "int") || textIn(value).startsWith("/dev/");
}

/** Whether the value is the project's own, is built from such a value, or names one: `"app.main:app"`. */
export function isProduction(frame: StackFrame, value: PyValue): boolean {
  if (value.kind === "external")
    return value.definedIn !== undefined || value.items.some((item) => isProduction(frame, item));
  if ("code" in value) return !value.code.module.isTestSide;
  return namesApplication(frame, textIn(value));
}

function namesApplication(frame: StackFrame, word: string): boolean {
  const module = /^([\w.]+):\w+(\(\))?$/.exec(word)?.[1];
  return module !== undefined && frame.interpreter.entryPoints.launchedBy(["python", "-m", module]) !== undefined;
}
