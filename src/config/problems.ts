import { distance } from "fastest-levenshtein";
import * as z from "zod";
import { maxBy } from "../engine/collections.js";
import { valueAt } from "../engine/parsers.js";
import type { KeyPath } from "./formats.js";
import { configSchema } from "./schema.js";

interface ConfigProblem {
  readonly keys: KeyPath;
  readonly reason: string;
}

const TYPES: Readonly<Record<string, string>> = {
  int: "a whole number",
  number: "a number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "a map of keys to values",
};

/** Turns one of zod's issues into a message for the person who edits the file. */
export function describeIssue(issue: z.core.$ZodIssue, written: unknown): ConfigProblem {
  const value = valueAt(written, issue.path);
  const name = issue.path.length > 0 ? `\`${issue.path.join(".")}\`` : "The config";
  const mustBe = (wanted: string, hint = ""): ConfigProblem => ({
    keys: issue.path,
    reason: `${name} must be ${wanted}, not ${shown(value)}.${hint}`,
  });

  switch (issue.code) {
    case "unrecognized_keys": {
      const [key = ""] = issue.keys;
      const keys = [...issue.path, key];
      const known = keysAt(configSchema, issue.path).filter((word) => word !== "$schema");
      const hint = didYouMean(key, known) || ` The keys are ${known.join(", ")}.`;
      return { keys, reason: `Unknown key \`${keys.join(".")}\`.${hint}` };
    }
    case "invalid_value": {
      const choices = issue.values.map(String);
      const wanted = choices.map((choice) => `\`${choice}\``).join(" or ");
      if (issue.path[0] === "version") return mustBe(wanted, " A later format needs a later release of fix-tests.");
      return mustBe(wanted, didYouMean(String(value), choices));
    }
    case "invalid_type":
      return mustBe(TYPES[issue.expected] ?? issue.expected);
    case "too_small":
      return mustBe(issue.origin === "string" ? "text" : `${issue.inclusive ? "at least" : "above"} ${issue.minimum}`);
    case "too_big":
      return mustBe(`at most ${issue.maximum}`);
    case "invalid_union": {
      const alternatives = issue.errors.flatMap((issues) => issues.slice(0, 1));
      const closest =
        alternatives.find(({ code, path }) => code !== "invalid_type" || path.length > 0) ?? alternatives[0];
      if (closest) return describeIssue({ ...closest, path: [...issue.path, ...closest.path] }, written);
    }
  }
  return { keys: issue.path, reason: `${name}: ${issue.message}.` };
}

/** " Did you mean `x`?" for the nearest of the known words, or "" if none is near. */
function didYouMean(word: string, known: readonly string[]): string {
  const normalize = (text: string) => text.toLowerCase().replace(/[-_ ]/g, "");
  const gap = (candidate: string) => distance(normalize(word), normalize(candidate));
  const nearest = maxBy(known, (candidate) => -gap(candidate));
  return nearest !== undefined && gap(nearest) <= Math.max(2, word.length / 3) ? ` Did you mean \`${nearest}\`?` : "";
}

function keysAt(schema: unknown, path: KeyPath): string[] {
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodOptional) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  const [key, ...rest] = path;
  return key === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(key)], rest);
}

function shown(value: unknown): string {
  if (value === null || value === undefined || value === "") return "empty";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a map";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}
