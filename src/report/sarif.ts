import { unique } from "../engine/collections.js";
import { ruleNamed } from "../engine/rules/all.js";
import { VERSION } from "../version.js";
import type { Annotation } from "./annotations.js";

/** A SARIF 2.1.0 log for GitHub code scanning. */
export function sarif(annotations: readonly Annotation[]): object {
  const ids = unique(annotations.map(({ rule }) => rule));
  const results = annotations.map(({ rule, severity, message, path, line }) => ({
    ruleId: rule,
    ruleIndex: ids.indexOf(rule),
    level: severity,
    // In SARIF messages, brackets mark links and braces mark placeholders.
    message: { text: message.replace(/[[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: path.split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" },
          region: { startLine: line },
        },
      },
    ],
  }));
  const driver = { name: "fix-tests", semanticVersion: VERSION, rules: ids.map(descriptorOf) };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver }, results }],
  };
}

function descriptorOf(id: string): object {
  const docs = ruleNamed(id)?.docs;
  return docs
    ? { id, shortDescription: { text: docs.split("\n\n")[0] }, help: { text: docs, markdown: docs } }
    : { id };
}
