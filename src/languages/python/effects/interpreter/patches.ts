import { definitionOf, type ModuleNode } from "../../resolve/program.js";
import { LOW_LEVEL_CALLS, names, PATH } from "../library/catalogue.js";
import type { StackFrame } from "./frame.js";
import type { CallArguments, PyValue } from "./value.js";
import { external, isPlain, literalIn, locationKey, MOCK, optionsOf, UNKNOWN } from "./values.js";

const PATCH = "{unittest.mock,mock,mock.mock,pytest_mock.MockerFixture()}.patch";
export const PATCHERS = names(`${PATCH}{,.object,.multiple} {pytest,_pytest.monkeypatch}.MonkeyPatch**.setattr`);

/** `owner` is a module's path, a class's location key, or a library's dotted name. */
export function isPatched({ patches }: StackFrame, owner: string, name: string): boolean {
  return patches.length > 0 && patches.includes(patchKey(owner, name));
}

export function isMemberPatched(frame: StackFrame, classes: readonly ModuleNode[], name: string): boolean {
  return frame.patches.length > 0 && classes.some((code) => isPatched(frame, locationKey(code), name));
}

/** Patches `owner.name`. The default replacement is a mock. */
export function patchAttribute(frame: StackFrame, owner: PyValue, name: string, replacement: PyValue = MOCK): void {
  // Replacing one path with another does not stop the I/O.
  if (replacement.kind === "external" && replacement.name === PATH) return;
  if (!isTestDouble(replacement)) frame.recordUnknown(() => name, "real-patch");
  frame.addPatches(...optionsOf(owner).flatMap((option) => patchKeysFor(option, name)));
}

function patchKeysFor(owner: PyValue, name: string): string[] {
  if (owner.kind === "module") return [patchKey(owner.path, name)];
  if (owner.kind === "class" || owner.kind === "instance") return [patchKey(locationKey(owner.code), name)];
  if (owner.kind !== "external") return [];
  const key = patchKey(owner.name, name);
  return [key, ...LOW_LEVEL_CALLS.flatMap(([resource, pattern]) => (pattern.test(key) ? resource : []))];
}

/** Applies the patch, if the call is `patch`, `patch.object`, `monkeypatch.setattr` or similar. */
export function applyPatch(frame: StackFrame, callee: string, { positional, keywords }: CallArguments): void {
  if (!PATCHERS.test(callee) || keywords.has("wraps")) return;
  const [target = keywords.get("target") ?? UNKNOWN, attribute = keywords.get("attribute") ?? keywords.get("name")] =
    positional;
  const replacementAt = (index: number) => positional[index] ?? keywords.get("new") ?? keywords.get("value");
  for (const option of optionsOf(target)) {
    const parts = literalIn(option)?.split(".");
    if (callee.endsWith(".multiple")) {
      for (const [name, value] of keywords)
        patchAttribute(frame, parts ? ownerNamed(frame, parts) : option, name, value);
    } else if (parts)
      patchAttribute(frame, ownerNamed(frame, parts.slice(0, -1)), parts.at(-1) ?? "", replacementAt(1));
    else patchAttribute(frame, option, literalIn(attribute) ?? "", replacementAt(2));
  }
}

function isTestDouble(value: PyValue): boolean {
  if (value.kind === "union") return value.options.every(isTestDouble);
  if (value.kind === "external") return /^(io|types)\./.test(value.name);
  return "code" in value ? value.code.module.isTestSide : value.kind === "mock" || isPlain(value);
}

function patchKey(owner: string, name: string): string {
  return `${owner.endsWith("()") ? owner.slice(0, -2) : owner}.${name}`;
}

function ownerNamed({ interpreter, module }: StackFrame, parts: readonly string[]): PyValue {
  const target = interpreter.program.resolveAbsolute(module, parts);
  if (target?.kind === "external") return external(target.name);
  const code = definitionOf(target);
  return target?.kind === "module" ? target : code ? { kind: "class", code } : UNKNOWN;
}
