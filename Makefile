PYTHON ?= python3

.PHONY: demo test mutations clean

demo: .venv/installed
	.venv/bin/hzexact solve examples/disconnected.json

test: .venv/installed-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/lint-imports
	.venv/bin/mypy
	.venv/bin/python -m compileall -q hzexact  # many tests start a process, which may be set not to cache this
	.venv/bin/pytest -q -n 2

mutations: .venv/installed-dev
	.venv/bin/python -m mutations

clean:
	rm -rf .venv .mypy_cache .pytest_cache .ruff_cache .hypothesis .import_linter_cache

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/installed-dev: .venv/installed
	.venv/bin/pip install --quiet --disable-pip-version-check -e ".[dev]"
	touch $@
