// The one file in this folder that imports the runners. Each language gets them as an argument.
import type { Language } from "../engine/model/language.js";
import { RUNNERS } from "../runners/all.js";
import { pythonLanguage } from "./python/language.js";
import { typescriptLanguage } from "./typescript/language.js";

export const python = pythonLanguage(RUNNERS);
export const typescript = typescriptLanguage(RUNNERS);

export const LANGUAGES: readonly Language[] = [python, typescript];
