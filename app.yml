# The GitHub App's manifest. `fix-tests register` adds the URLs, and creates the app from it.
name: fix-tests
description: Sorts tests into unit, integration and e2e, and proves that each test still means the same.
public: false

default_permissions:
  checks: write # the check run, its annotations and its buttons
  contents: write # clone, read the config, push to fix-tests/* branches
  pull_requests: write # follow-ups, and the reactions and replies to commands
  issues: read # GitHub sends comments on pull requests as issue events
  metadata: read # whether a commenter has write access

default_events:
  - check_run
  - check_suite
  - issue_comment
  - pull_request
  - push
