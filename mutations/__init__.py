"""Small edits that would make an answer wrong, and a runner that shows the tests to catch them: docs/mutations.md."""
