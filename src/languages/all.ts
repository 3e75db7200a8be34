import type { Language } from "../engine/model/language.js";
import { python } from "./python/language.js";
import { typescript } from "./typescript/language.js";

export const LANGUAGES: readonly Language[] = [python, typescript];
