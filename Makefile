# Each target sets up what it needs. docs/install.md describes them.

PACKAGES ?= ./...
# Python environments and test logs. The path must be free of spaces.
TOOLS ?= .tools

GOLANGCI := go tool -modfile=tools/golangci.mod golangci-lint
APIDIFF := go tool -modfile=tools/test.mod apidiff
# Go would serve a cached pass after a change to code that a test only runs, in a cell or a subprocess.
GOTEST = go tool -modfile=tools/test.mod gotestsum --format-hide-empty-pkg $(1) -- -count=1 -timeout=30m
SKIPPED := sh tools/skipped.sh

LIBRARY := ./mcmc/... ./datasets/... ./plotting ./nb
# A module of its own, which ./... does not reach.
GENERATOR := mcmc/mixture/internal/vector/gen

sources = find . -name '.?*' -prune -o -type f -name '$(1)' -print
PYTHON_FILES = $(shell $(call sources,*.py))
PARALLEL_PACKAGES = $(shell $(call sources,*.go) | xargs grep -lE '^[[:space:]]*go [[:alpha:]]|\.Go[^[:alnum:]]|Replicate[^[:alnum:] ]' | \
	sed 's|/[^/]*$$||' | grep -vE '^\./(bench|mcmc/mpi|internal/harness/installtest)' | sort -u)

.PHONY: test test-go test-race test-mpi test-install test-cross lint lint-go lint-python lint-docker vet api api-check calibration
.NOTPARALLEL:

test: test-go test-race test-mpi test-cross test-install

test-go: $(TOOLS)/arviz/ready $(TOOLS)/arviz1/ready
	go run ./cmd/modehop setup
	MODEHOP_TEST_PYTHON="$$(cd $(TOOLS) && pwd)/arviz/bin/python" \
		MODEHOP_TEST_PYTHON_ARVIZ1="$$(cd $(TOOLS) && pwd)/arviz1/bin/python" $(call GOTEST,--jsonfile=$(TOOLS)/go.json) $(PACKAGES)
	@$(SKIPPED) --in $(TOOLS)/go.json

# -short leaves out long statistical runs and the tools' tests, which test-go has run.
test-race:
ifeq ($(shell go env CGO_ENABLED),1)
	$(call GOTEST,--hide-summary=skipped) -race -short $(PARALLEL_PACKAGES)
else
	@$(SKIPPED) "the race detector, which needs a C compiler"
endif

test-mpi:
ifeq ($(wildcard mcmc/mpi),)
else ifeq ($(shell command -v mpirun >/dev/null && command -v mpicc),)
	@$(SKIPPED) "the MPI tests, which need mpirun and mpicc (Open MPI)"
else
	@mkdir -p $(TOOLS)
	$(call GOTEST,--jsonfile=$(TOOLS)/mpi.json) -tags mpi ./mcmc/mpi/...
	@$(SKIPPED) --in $(TOOLS)/mpi.json
endif

test-cross:
	GOOS=darwin GOARCH=arm64 go build $(LIBRARY) ./cmd/...
	GOOS=windows GOARCH=amd64 go build $(LIBRARY)
	GOOS=linux GOARCH=arm64 go build $(LIBRARY)

# Downloads and compiles everything again, as a new user would.
test-install:
	@mkdir -p $(TOOLS)
	$(call GOTEST,--format=testname --jsonfile=$(TOOLS)/install.json) -tags install ./internal/harness/installtest
	@$(SKIPPED) --in $(TOOLS)/install.json

# Simulation-based calibration in its long form. test-go runs the quick one.
calibration:
	MODEHOP_CALIBRATION=1000 go test ./mcmc/prior -run TestCalibration -v -timeout 2h

lint: lint-go lint-python lint-docker

lint-go:
	$(GOLANGCI) run --allow-parallel-runners $(PACKAGES)
ifeq ($(PACKAGES),./...)
	linter=$$(go tool -modfile=tools/golangci.mod -n golangci-lint) && cd $(GENERATOR) && "$$linter" run --allow-parallel-runners
endif

lint-python: $(TOOLS)/lint/ready
	$(TOOLS)/lint/bin/ruff check $(PYTHON_FILES)
	$(TOOLS)/lint/bin/ruff format --check $(PYTHON_FILES)
	$(TOOLS)/lint/bin/python -m mypy $(PYTHON_FILES)

lint-docker: $(TOOLS)/lint/ready
	$(TOOLS)/lint/bin/hadolint Dockerfile

vet:
	go vet ./...
	go vet -tags install,mpi ./...
	go -C $(GENERATOR) vet ./...

# The record holds the names of files, which -trimpath keeps free of this checkout's path.
api:
	GOFLAGS="$$(go env GOFLAGS) -trimpath" $(APIDIFF) -m -w tools/api.export modehop

api-check:
	@changes=$$($(APIDIFF) -m -incompatible tools/api.export modehop) && test -z "$$changes" || \
		{ printf 'The exported API must stay compatible with tools/api.export:\n%s\n' "$$changes"; exit 1; }

$(TOOLS)/lint/ready: tools/requirements.txt internal/command/setup/pins/requirements.txt
$(TOOLS)/arviz/ready: mcmc/diag/testdata/requirements.txt
$(TOOLS)/lint/ready $(TOOLS)/arviz/ready $(TOOLS)/peers/ready:
	python3 -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --no-compile --disable-pip-version-check --requirement $<
	touch $@

# Without a recent Python this makes nothing, and the test that needs it is listed as skipped.
$(TOOLS)/arviz1/ready: tools/arviz1.txt
	mkdir -p $(TOOLS)
	python=$$(sh tools/recent-python.sh "$$(cd $(TOOLS) && pwd)/python") && if [ -n "$$python" ]; then \
		"$$python" -m venv --clear $(@D) && \
		$(@D)/bin/python -m pip install --quiet --no-compile --disable-pip-version-check --requirement $< && touch $@; fi

-include bench/bench.mk
