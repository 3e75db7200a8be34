import { code, listed } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const fakeDrift: QualityRule = {
  name: "fake-drift",
  severity: "warning",
  docs: `A fake lacks a method of its Protocol, ABC or interface, or has one with another signature.

Tests then pass against something that production code could not be given. Bring the fake up to date;
\`fix-tests fake\` writes a complete one.

A fake is a class among the tests that is named like \`FakeMailer\`, \`StubMailer\` or \`InMemoryMailer\`, or lies in \`fakes\`.
Its contract is the one that it extends or implements, or else the only \`Mailer\` of the project, if it has a third
of that one's methods. A fake with \`__getattr__\`, or with a base from a library, is left alone.`,

  *check({ inspector, paths }) {
    for (const { path, line, text: name, contract, missing, misfits } of paths.flatMap(inspector.fakesIn)) {
      if (missing.length > 0) {
        const message = `${code(name)} lacks ${listed(missing.map(code))} of ${code(contract)}.`;
        yield { path, line, about: name, message };
      }
      for (const misfit of misfits) {
        const about = `${name}.${misfit.text}`;
        yield { ...misfit, about, message: `${code(about)} does not fit ${code(contract)}: it ${misfit.difference}.` };
      }
    }
  },
};
