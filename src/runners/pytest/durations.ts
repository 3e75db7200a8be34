import type { TestIdFormat } from "../../engine/model/runner.js";

/** Captures the test's id, then its parameters and xdist group, then the seconds. */
const ENTRY = /"((?:[^"\\[\n]|\\.)*?::(?:[^"\\[@\n]|\\.)*)((?:[^"\\\n]|\\.)*)"\s*[:,]\s*([\d.eE+-]+)/g;

/** The timings that pytest-split uses to shard a suite: a JSON object or, in its older format, a list of pairs. */
export const durations: TestIdFormat = {
  paths: /(^|\/)\.test[_-]durations[^/]*$/,

  entriesIn: (text) =>
    [...text.matchAll(ENTRY)].map(({ 1: id = "", 2: suffix = "", 3: seconds = "", index }) => ({
      start: index + 1,
      end: index + 1 + id.length,
      id: id.replace(/\\u([\da-f]{4})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16))),
      data: `${suffix}=${seconds}`,
    })),

  // Python's `json` module escapes everything outside ASCII.
  escape: (id) =>
    JSON.stringify(id)
      .slice(1, -1)
      .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),

  lossMessage: (path) =>
    `The test would lose its timing in \`${path}\`. Move it by hand, and record the timings again.`,
};
