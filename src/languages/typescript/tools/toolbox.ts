import type { LanguageTools } from "../../../engine/model/language-tools.js";
import type { Context } from "../context.js";
import { declare } from "./declare.js";
import { fakeOf } from "./fake/fake.js";
import { definersOf } from "./fake/faked-type.js";

export function toolboxOf(context: Context): LanguageTools {
  return {
    declare: (targets, tier) => declare(context, targets, tier),
    definersOf: (name) => definersOf(context, name),
    fake: (contract, real) => fakeOf(context, contract, real),
  };
}
