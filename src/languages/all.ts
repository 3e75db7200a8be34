import type { Language } from "../engine/model/language.js";

export const LANGUAGES: readonly Language[] = [];
