/** The sections of an INI file, as pytest and setuptools read them. An indented line continues a value. */
export function parseIni(text: string): Map<string, Map<string, string>> {
  const sections = new Map<string, Map<string, string>>();
  let section: Map<string, string> | undefined;
  let key: string | undefined;
  for (const line of text.split(/\r?\n/)) {
    if (/^\s*([#;]|$)/.test(line)) continue;
    const header = /^\[([^\]]+)\]/.exec(line)?.[1];
    const entry = /^([^\s=:][^=:]*?)\s*[=:]\s*(.*)$/.exec(line);
    if (header) {
      section = sections.get(header) ?? new Map<string, string>();
      sections.set(header, section);
      key = undefined;
    } else if (entry?.[1]) {
      key = entry[1];
      section?.set(key, entry[2] ?? "");
    } else if (key) section?.set(key, `${section.get(key)}\n${line.trim()}`);
  }
  return sections;
}

export { splitWords as shellWords } from "../../../engine/references/scripts/shell.js";
