import type { KeywordExpression } from "../../engine/model/runner.js";

/** Parses the value of `-k`. Its words also match the names of folders and files. */
export function parseKeywords(text: string): KeywordExpression {
  const tokens = text.match(/[()]|[^\s()]+/g) ?? [];
  let at = 0;
  const accept = (token: string) => tokens[at] === token && ++at > 0;
  const chain = (kind: "and" | "or", parseOperand: () => KeywordExpression): KeywordExpression => {
    const operands = [parseOperand()];
    while (accept(kind)) operands.push(parseOperand());
    return { kind, operands };
  };
  const expression = () => chain("or", () => chain("and", operand));
  const operand = (): KeywordExpression => {
    if (accept("not")) return { kind: "not", operand: operand() };
    if (!accept("(")) return { kind: "word", word: tokens[at++] ?? "" };
    const inner = expression();
    accept(")");
    return inner;
  };
  return expression();
}

export function wordsInKeywords(text: string): string[] {
  return text.match(/[^\s()]+/g)?.filter((word) => !/^(and|or|not)$/.test(word)) ?? [];
}
