import type { TestPosition } from "../../../engine/facts/outline.js";
import type { Context } from "../context.js";
import { sourceAt } from "../resolve/codebase.js";
import type { ScriptSource } from "../syntax/source.js";
import { type OutlineItem, outlineOf } from "./outline.js";

export function scriptAt(context: Context, path: string): ScriptSource {
  const source = sourceAt(context, path);
  if (!source) throw new Error(`${path} is not a script of this suite.`);
  return source;
}

export function testAt(context: Context, { path, index }: TestPosition): OutlineItem {
  const test = outlineOf(context, scriptAt(context, path)).tests[index];
  if (!test) throw new Error(`${path} has no test number ${index}.`);
  return test;
}
