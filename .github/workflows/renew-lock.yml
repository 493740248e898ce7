name: Renew the lock
on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:
permissions:
  contents: write
  pull-requests: write
jobs:
  propose:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - id: renew
        run: |
          npm start -- shards update --write
          git diff --quiet -- shards || echo changed=true >>"$GITHUB_OUTPUT"
      # A pull request that a workflow opens starts no other workflow, so the new pins are tried here.
      - if: steps.renew.outputs.changed
        run: |
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
          npm test
      - if: steps.renew.outputs.changed
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          git switch -c renew-lock
          git commit -m "Pin Debian's current files" shards
          git push --force origin renew-lock
          [ -n "$(gh pr list --head renew-lock --json number --jq '.[].number')" ] || gh pr create --fill
