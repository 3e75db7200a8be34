type IdFilter = (id: string) => boolean;

/** Parses the value of `-k`. Its words match in any letter case, and also match the names of folders and files. */
export function parseKeywords(text: string): IdFilter {
  const tokens = text.match(/[()]|[^\s()]+/g) ?? [];
  let at = 0;
  const accept = (token: string) => tokens[at] === token && ++at > 0;
  const chain = (operator: "and" | "or", parseOperand: () => IdFilter): IdFilter => {
    const operands = [parseOperand()];
    while (accept(operator)) operands.push(parseOperand());
    return (id) => (operator === "and" ? operands.every((test) => test(id)) : operands.some((test) => test(id)));
  };
  const expression = () => chain("or", () => chain("and", operand));
  const operand = (): IdFilter => {
    if (accept("not")) {
      const negated = operand();
      return (id) => !negated(id);
    }
    if (accept("(")) {
      const inner = expression();
      accept(")");
      return inner;
    }
    const word = (tokens[at++] ?? "").toLowerCase();
    return (id) => id.toLowerCase().includes(word);
  };
  return expression();
}

export function wordsInKeywords(text: string): string[] {
  return text.match(/[^\s()]+/g)?.filter((word) => !/^(and|or|not)$/.test(word)) ?? [];
}
