# A test's tier can change with any file that it reaches, so both hooks look at the whole suite.
- id: fix-tests-check
  name: fix-tests check
  description: Fails if a test lies outside its tier, or a file's name does not say its subject.
  language: node
  entry: fix-tests check
  types_or: [python, ts, tsx, javascript, jsx]
  pass_filenames: false

- id: fix-tests
  name: fix-tests
  description: Sorts the suite, and stops the commit so that the moves can be reviewed and staged.
  language: node
  entry: fix-tests fix --apply
  types_or: [python, ts, tsx, javascript, jsx]
  pass_filenames: false
