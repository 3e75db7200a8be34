/** Whether pytest's `-k expression` selects a test. Its words are looked for in the names of folders and files too. */
export function matchesKeywords(expression: string, id: string): boolean {
  const tokens = expression.match(/[()]|[^\s()]+/g) ?? [];
  const names = id.toLowerCase();
  let at = 0;
  const accept = (token: string) => tokens[at] === token && ++at > 0;
  const operand = (): boolean => {
    if (accept("not")) return !operand();
    if (!accept("(")) return names.includes(tokens[at++]?.toLowerCase() ?? "");
    const value = either();
    accept(")");
    return value;
  };
  const both = (): boolean => {
    let value = operand();
    while (accept("and")) value = operand() && value;
    return value;
  };
  const either = (): boolean => {
    let value = both();
    while (accept("or")) value = both() || value;
    return value;
  };
  return either();
}
