import { expect, it } from "vitest";
import { commandIn } from "../../../src/bot/webhook/command.js";

it.each([
  ["/fix-tests", ""],
  ["  /Fix-Tests  ALL  ", "all"],
  ["Thanks!\r\n/fix-tests report\r\nMore text", "report"],
  ["> /fix-tests all\n\n/fix-tests help", "help"],
  ["```\n/fix-tests all\n```\n/fix-tests", ""],
  ["/fix-tests two words", "two words"],
  ["/fix-tests `all`", "`all`"],
])("finds the command in %j", (comment, words) => {
  expect(commandIn(comment)).toBe(words);
});

it("finds the command at the end of a comment of the greatest length", () => {
  expect(commandIn(`\`\`\`\n${"a log\n".repeat(10_900)}\`\`\`\n/fix-tests all`)).toBe("all");
});

it.each([
  "/fix-testsuite",
  "run /fix-tests",
  "> /fix-tests",
  "> a quote that goes on\n/fix-tests",
  "```sh\n/fix-tests\n```",
  "````\n```\n/fix-tests\n```\n````",
  "~~~\n/fix-tests",
  "    /fix-tests",
  "- item\n\n  ```\n  /fix-tests\n  ```",
  "`a span over\n/fix-tests\nthree lines`",
  "<!--\n/fix-tests\n-->",
  "<pre>\n\n/fix-tests\n\n</pre>",
])("finds none in %j", (comment) => {
  expect(commandIn(comment)).toBeUndefined();
});
