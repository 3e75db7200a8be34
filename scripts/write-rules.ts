import { writeFileSync } from "node:fs";
import { rulesPage } from "../src/engine/rules/docs.js";

writeFileSync("docs/rules.md", rulesPage());
