import { expect, it } from "vitest";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { createResolver } from "../../../src/languages/typescript/resolve/modules.js";
import { readTsconfigs } from "../../../src/languages/typescript/resolve/tsconfig.js";

it("maps a name by the tsconfig of each file, whichever file asks first", () => {
  const config = (file, target) => JSON.stringify({ include: [file], compilerOptions: { paths: { db: [target] } } });
  const tree = treeOf({
    "tsconfig.app.json": config("src/a.ts", "./src/db.ts"),
    "tsconfig.spec.json": config("src/a.test.ts", "./src/fake-db.ts"),
    ...Object.fromEntries(["a", "a.test", "db", "fake-db"].map((name) => [`src/${name}.ts`, ""])),
  });
  const resolve = createResolver(tree, readTsconfigs(tree));
  expect([resolve("db", "src/a.ts"), resolve("db", "src/a.test.ts")]).toEqual(["src/db.ts", "src/fake-db.ts"]);
});
