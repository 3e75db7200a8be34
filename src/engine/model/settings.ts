import type { OpKind } from "./op.js";

export const LEVELS = ["off", "warning", "error"] as const;

export type Level = (typeof LEVELS)[number];

/** By the names of rules. */
export type Levels = Readonly<Record<string, Level | undefined>>;

/** The part of the config that the engine reads. */
export interface Settings {
  /** How many tests a subject needs to get its own file. */
  readonly minSplit: number;
  /** No merge makes a file longer than this. */
  readonly maxLines: number;
  /** Whether a file whose tests disagree on the tier is divided. */
  readonly mixed: "keep" | "split";
  /** A stage runs unless it is set to false. */
  readonly stages: Readonly<Partial<Record<OpKind, boolean>>>;
  /** Folder names, paths or globs whose tests stay as they are, besides the usual data and support folders. */
  readonly keep: readonly string[];
  readonly rules: Levels;
  /** Other levels for some paths or globs. A later entry overrides an earlier one. */
  readonly overrides: readonly { readonly paths: readonly string[]; readonly rules: Levels }[];
}

export const DEFAULT_SETTINGS: Settings = {
  minSplit: 5,
  maxLines: 1000,
  mixed: "keep",
  stages: {},
  keep: [],
  rules: {},
  overrides: [],
};
