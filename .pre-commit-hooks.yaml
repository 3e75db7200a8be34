# A test's tier depends on every file that it uses, so both hooks look at the whole suite.
- id: fix-tests-check
  name: fix-tests check
  description: Fails if a test is not in its tier's folder, or a file is not named after its subject.
  language: node
  entry: fix-tests check
  types_or: [python, ts, tsx, javascript, jsx]
  pass_filenames: false

- id: fix-tests
  name: fix-tests
  description: Sorts the suite, and stops the commit until the moves are staged.
  language: node
  entry: fix-tests fix --pre-commit
  pass_filenames: false
  # Otherwise pre-commit skips the hook for a commit that only deletes files, which may be half of a move.
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
