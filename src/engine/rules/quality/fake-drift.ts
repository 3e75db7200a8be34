import type { MethodParameter, MethodSignature } from "../../facts/quality.js";
import { code, listed } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const fakeDrift: QualityRule = {
  name: "fake-drift",
  severity: "warning",
  docs: `A fake lacks a method of its Protocol, ABC or interface, or has one with a different signature.

Tests then pass with an object that production code could not use. Update the fake. \`fix-tests fake\` writes a complete
one.

A fake is a class in test code that is named like \`FakeMailer\`, \`StubMailer\` or \`InMemoryMailer\`, or is in \`fakes\`.
Its contract is the type that it extends or implements. Without one, it is the project's only \`Mailer\`, if the fake has
a third of its methods. A fake with \`__getattr__\`, or with a base class from a library, is not reported.`,

  *check({ facts, paths }) {
    for (const fake of paths.flatMap(facts.fakesIn)) {
      const { path, line, text: name } = fake;
      const contract = code(fake.contract);
      const missing = fake.required.filter((method) => !fake.members.includes(method));
      if (missing.length > 0) {
        yield { path, line, about: name, message: `${code(name)} lacks ${listed(missing.map(code))} of ${contract}.` };
      }
      for (const wanted of fake.contractMethods) {
        const method = fake.methods.findLast(({ text }) => text === wanted.text);
        const mismatch = method && mismatchOf(wanted, method);
        if (!mismatch) continue;
        const about = `${name}.${method.text}`;
        yield { ...method, about, message: `${code(about)} does not match ${contract}: it ${mismatch}.` };
      }
    }
  },
};

/** Why the fake's method would fail for a caller that follows the contract. */
function mismatchOf(wanted: MethodSignature, { isAsync, parameters }: MethodSignature): string | undefined {
  if (isAsync !== undefined && wanted.isAsync === !isAsync) return isAsync ? "is async" : "is not async";
  const takes = (passing: MethodParameter["passing"]) => parameters.some((given) => given.passing === passing);
  const positional = parameters.filter(({ passing }) => passing === "position" || passing === "either");
  const unmatched = new Set(parameters);
  for (const [index, expected] of wanted.parameters.entries()) {
    const { name, passing, isOptional } = expected;
    if (passing === "*" || passing === "**") return undefined;
    const sameName = parameters.find((other) => other.name === name);
    const given = passing === "keyword" ? sameName : positional[index];
    if (given) {
      const mismatch = parameterMismatch(wanted, expected, given);
      if (mismatch) return mismatch;
      unmatched.delete(given);
    } else if (passing === "keyword" ? !takes("**") : !takes("*") && !(isOptional && takes("**"))) {
      return sameName ? `takes ${code(name)} in another position` : `lacks the parameter ${code(name)}`;
    }
  }
  const extra = [...unmatched].find(({ isOptional }) => !isOptional);
  return extra && `requires the extra parameter ${code(extra.name)}`;
}

function parameterMismatch(wanted: MethodSignature, expected: MethodParameter, given: MethodParameter) {
  // A leading `_` only marks a parameter as unused.
  const bareName = ({ name }: MethodParameter) => name.replace(/^_+/, "");
  if (bareName(given) !== bareName(expected)) {
    if (expected.passing === "either" && !expected.name.startsWith("_") && given.name !== "_")
      return `has the parameter ${code(given.name)} instead of ${code(expected.name)}`;
    if (expected.passing === "position" && wanted.parameters.map(bareName).includes(bareName(given)))
      return `takes ${code(given.name)} in another position`;
  }
  if (expected.isOptional && !given.isOptional) return `has no default for ${code(expected.name)}`;
  const isOtherType = expected.primitiveType && given.primitiveType && expected.primitiveType !== given.primitiveType;
  return isOtherType ? `takes another type for ${code(given.name)}` : undefined;
}
