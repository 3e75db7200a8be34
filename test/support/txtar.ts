import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "./folder.js";

const CASES = join(REPOSITORY, "test/cases");

const SAVED_AS = {
  crlf: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  bom: (text) => Buffer.from(`\uFEFF${text}`),
  "latin-1": (text) => Buffer.from(text, "latin1"),
};

/** The directives and files of a text in the format that test/cases/README.md describes. */
function parseCase(text) {
  const [header, ...parts] = text.split(/^-- (.+) --\n/m);
  const files = {};
  for (let index = 0; index < parts.length; index += 2) {
    const [path, saving] = parts[index].split(" ");
    files[path] = saving ? SAVED_AS[saving](parts[index + 1]) : parts[index + 1];
  }
  const words = (line) => [...line.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(([, a, b, c]) => a ?? b ?? c);
  const directives = header.split("\n").flatMap((line) => (line.startsWith("@ ") ? [words(line.slice(2))] : []));
  return { directives, files };
}

/** The project under every case of this runner. */
export function baseProject(runner) {
  return parseCase(readFileSync(join(CASES, `${runner}.base`), "utf8")).files;
}

/** The cases in a folder of test/cases, each laid over its runner's base project. */
export function casesIn(folder) {
  return readdirSync(join(CASES, folder)).map((file) => {
    const { directives, files } = parseCase(readFileSync(join(CASES, folder, file), "utf8"));
    const setting = (key) => directives.find(([name]) => name === key)?.slice(1) ?? [];
    const [runner] = setting("runner");
    const flags = setting("args")
      .join(" ")
      .matchAll(/--(\w+) (\w+)/g);
    return {
      name: file.replace(".txtar", ""),
      runner,
      config: Object.fromEntries([...flags].map(([, key, value]) => [key, value])),
      files: { ...(setting("base")[0] === "none" ? {} : baseProject(runner)), ...files },
      expectations: directives.filter(([name]) => !["runner", "args", "base"].includes(name)),
    };
  });
}
