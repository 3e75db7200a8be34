name: fix-tests
description: Checks that each test is in its tier's folder and in a file named after its subject, or sorts the suite.
branding:
  icon: layers
  color: green

inputs:
  command:
    description: "`check` fails on findings. `fix` annotates what would move, and with `--apply` changes the checkout."
    default: check
  args:
    description: Paths and flags, separated by spaces or line breaks, such as `tests --mixed split`.
    default: ""
  format:
    description: The format of the report. `github` shows the findings as annotations on a pull request.
    default: github
  output:
    description: A file to write the report to instead of the log, such as a SARIF file to upload.
    default: ""

runs:
  using: composite
  steps:
    - name: Build fix-tests
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
        npm run --silent build

    - name: Run fix-tests
      shell: bash
      # Inputs are passed as environment variables, so that the shell never runs one as code.
      env:
        COMMAND: ${{ inputs.command }}
        ARGS: ${{ inputs.args }}
        FORMAT: ${{ inputs.format }}
        OUTPUT: ${{ inputs.output }}
      run: |
        set -o noglob
        if [ -n "$OUTPUT" ]; then exec >"$OUTPUT"; fi
        node "$GITHUB_ACTION_PATH/dist/cli/main.js" "$COMMAND" --format "$FORMAT" $ARGS
