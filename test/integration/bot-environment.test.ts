// fix-tests: scenario-name-ok
import { generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { credentialsOf, readEnvFile, VARIABLES } from "../../src/bot/service/environment.js";
import { folderWith } from "../support/folder.js";

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const pem = `${privateKey.export({ type: "pkcs1", format: "pem" })}`;

it.each([
  ["on several lines", Buffer.from(`APP_ID=7\nPRIVATE_KEY="${pem}"\n`)],
  ["with \\n for its line ends", Buffer.from(`APP_ID=7\nPRIVATE_KEY=${pem.replaceAll("\n", "\\n")}\n`)],
  ["in base64, after a byte-order mark", Buffer.from(`\uFEFFAPP_ID=7\nPRIVATE_KEY=${btoa(pem)}`)],
  ["by its path, in UTF-16 with CRLF", Buffer.from("\uFEFFAPP_ID=7\r\nPRIVATE_KEY_PATH=key.pem\r\n", "utf16le")],
])("reads a .env that gives the key %s", (_, file) => {
  const before = process.cwd();
  process.chdir(folderWith({ ".env": file, "key.pem": pem.replaceAll("\n", "\r\n") }));
  onTestFinished(() => process.chdir(before));
  expect(credentialsOf(VARIABLES.parse(readEnvFile()))).toMatchObject({
    appId: 7,
    privateKey: privateKey.export({ type: "pkcs8", format: "pem" }),
  });
});

it("documents every variable that the service reads", () => {
  const docs = ["deploy", "security"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join();
  expect(Object.keys(VARIABLES.shape).filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
});
