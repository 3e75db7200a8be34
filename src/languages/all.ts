import type { Language } from "../engine/model/language.js";
import { python } from "./python/language.js";

export const LANGUAGES: readonly Language[] = [python];
