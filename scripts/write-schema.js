import { writeFileSync } from "node:fs";
import { jsonSchema } from "../dist/config/schema.js";

writeFileSync("schema.json", `${JSON.stringify(jsonSchema(), undefined, 2)}\n`);
