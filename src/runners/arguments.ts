/** Which of a program's options are followed by a value. */
export interface OptionSyntax {
  readonly takesValue: RegExp;
  /** These take all following words, up to the next option. */
  readonly takesList?: RegExp;
  /** `-ci` means `-c -i`. Otherwise it means `-c i`. */
  readonly groupsShortOptions?: boolean;
}

export interface ParsedArguments {
  /** Without the words that consist only of unknown variables. */
  readonly positional: readonly string[];
  has(option: RegExp): boolean;
  /** The values that are not empty, in order. */
  values(option: RegExp): string[];
  /** The last value, even if it is empty. */
  last(option: RegExp): string | undefined;
}

/** Names that many runners and plugins use for an option with a value. */
const USUALLY_TAKES_VALUE =
  /^(-[kmcnoprtW]|--(config|root|dir|ignore|exclude|pattern|project|group|shard|env|environment|mode|timeout|reporters?|html|color))$/;

/** Plugins add options, so an unknown one is no error. It takes the next word only if that is a number or a boolean. */
export function parseArguments(words: readonly string[], syntax: OptionSyntax): ParsedArguments {
  const { takesValue, takesList, groupsShortOptions } = syntax;
  const positional: string[] = [];
  const options: [name: string, value: string][] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? "";
    const [, option, attached] = /^(--[\w.-]+|-\w)=?(.+)?$/s.exec(word) ?? [];
    const next = words[at + 1];
    if (option === undefined) {
      const [previous = ""] = options.at(-1) ?? [];
      if (takesList?.test(previous)) options.push([previous, word]);
      else positional.push(word);
    } else if (groupsShortOptions && /^-\w\w/.test(word)) {
      options.push([word, ""]);
    } else if (attached !== undefined || next === undefined || next.startsWith("-")) {
      options.push([option, attached ?? ""]);
    } else if (takesValue.test(option) || USUALLY_TAKES_VALUE.test(option) || /^(\d+|true|false)$/.test(next)) {
      options.push([option, next]);
      at++;
    } else options.push([option, ""]);
  }
  const all = (option: RegExp) => options.filter(([name]) => option.test(name)).map(([, value]) => value);
  return {
    positional: positional.filter((word) => /[^\s\uFFFD-]/.test(word)),
    has: (option) => all(option).length > 0,
    values: (option) => all(option).filter((value) => value !== ""),
    last: (option) => all(option).at(-1),
  };
}
