import { writeFileSync } from "node:fs";
import { manual } from "../src/engine/rules/manual.js";

writeFileSync("docs/rules.md", manual());
