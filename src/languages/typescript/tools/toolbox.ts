import type { LanguageTools } from "../../../engine/model/language-tools.js";
import type { Test } from "../../../engine/model/suite.js";
import type { Context } from "../context.js";
import type { OutlineItem } from "../discovery/outline.js";
import { declare } from "./declare.js";
import { fakeOf } from "./fake/fake.js";
import { definersOf } from "./fake/faked-type.js";

export function toolboxOf(context: Context, pieceOf: (test: Test) => OutlineItem): LanguageTools {
  return {
    declare: (spots, tier) =>
      declare(
        spots.map(({ test, depth }) => ({ test: pieceOf(test), depth })),
        tier,
      ),
    definersOf: (name) => definersOf(context, name),
    fake: (contract, real) => fakeOf(context, contract, real),
  };
}
