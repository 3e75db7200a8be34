const FAKE = /^_*(?:Fake|Stub|InMemory|Dummy|Mock|Spy|Recording)(?=[A-Z])|(?<=.)(?:Fake|Stub|Double)$/;
const FAKES_PLACE = /(^|\/)_*(fakes?|stubs|doubles)([/._-])/;

/** Whether a class among the tests is meant as a fake, going by its name or its file. */
export function isNamedAsFake(name: string, path: string): boolean {
  return FAKE.test(name) || (FAKES_PLACE.test(path) && !/^_*Test/.test(name));
}

/** What the contract of `FakeMailer` could be called, likeliest first. */
export function contractNamesFor(fake: string): string[] {
  if (!FAKE.test(fake)) return [];
  const name = fake.replace(FAKE, "");
  const suffixed = ["", "Protocol", "Port", "Interface", "ABC", "Base"].map((suffix) => name + suffix);
  return [...suffixed, ...["I", "Abstract", "Base"].map((prefix) => prefix + name)];
}

/** A namesake with less than a third of a contract's methods is a stub for one caller, and partial on purpose. */
export function resembles(methods: readonly string[], members: Pick<ReadonlySet<string>, "has">): boolean {
  const shared = methods.filter((name) => members.has(name)).length;
  return shared > 0 && shared * 3 >= methods.length;
}
