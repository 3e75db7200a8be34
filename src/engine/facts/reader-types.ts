import type { TestPosition } from "./outline.js";

/** One function for each kind of fact. The engine calls it only for a fact that it needs and has not stored. */
export type FileReaders<Facts> = { readonly [Kind in keyof Facts]: (path: string) => Facts[Kind] };
export type TestReaders<Facts> = { readonly [Kind in keyof Facts]: (test: TestPosition) => Facts[Kind] };
