// Writes the part of GitHub's OpenAPI description against which the stand-in checks requests.
//   npm install --no-save @octokit/openapi && node scripts/extract-openapi.js node_modules/@octokit/openapi
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const support = new URL("../test/support/github/", import.meta.url);
const read = (path) => JSON.parse(readFileSync(join(process.argv[2], path), "utf8"));
const implemented = readFileSync(new URL("operations.ts", support), "utf8");
const { name, version, license } = read("package.json");

const operations = Object.entries(read("generated/api.github.com.deref.json").paths).flatMap(([path, methods]) =>
  Object.entries(methods)
    .filter(([, { operationId }]) => implemented.includes(`"${operationId}"`))
    .map(([method, { operationId, parameters = [], requestBody }]) => ({
      id: operationId,
      method: method.toUpperCase(),
      path,
      query: Object.fromEntries(parameters.filter((p) => p.in === "query").map((p) => [p.name, p.schema])),
      body: requestBody?.content["application/json"].schema,
    })),
);

const isProse = (key, value) =>
  key === "example" || (["description", "title"].includes(key) && typeof value === "string");
const lines = operations.map((operation) =>
  JSON.stringify(operation, (key, value) => (isProse(key, value) ? undefined : value)),
);
const source = JSON.stringify(`${name} ${version} (${license}), by GitHub`);
writeFileSync(new URL("openapi.json", support), `{"source":${source},"operations":[\n${lines.join(",\n")}\n]}\n`);
