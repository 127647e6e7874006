# Each target installs the Debian packages that it lacks, through scripts/need.

export PATH := $(PATH):/usr/local/go/bin
MAKEFLAGS += --no-print-directory

# cgo tells C types from values by compiling "NAME *__cgo_undefined__2;" and looking for an error.
# gcc then searches for a near spelling, for each of OpenGL's thousands of names, which takes minutes.
# With this macro a type still compiles, and a value is a plain syntax error.
export CGO_CFLAGS ?= -O2 -g -D__cgo_undefined__2=const*x

LINT_VERSION := v2.15.0
# Not ?=, for make has a LINT of its own. To use an installed one: make lint LINT=/path/to/golangci-lint
LINT := .tools/golangci-lint-$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)/apidiff
VENV := .tools/venv
PYTHON ?= python3
PACKAGES ?= linux cli windows wheels
DESKTOPS ?= wine wayland portal arm64
MESHES ?= ../shared/meshes
ONLY ?= speed

.PHONY: build run test test-go test-long test-python python-program lint vet api race bench accuracy package desktops pictures clean

build: ## Build ./cphm
	@scripts/need build run
	@test -e cphm || echo "The first build takes a minute or two, for the window's C code."
	go build -o cphm .

run: build ## Open the window, on INPUT if it is given
	./cphm $(if $(INPUT),"$(INPUT)")

test: ## Lint, compare the API with the releases, and test; needs no display
	@scripts/need build run test python
	@$(MAKE) -j3 --output-sync=target test-go lint test-python api $(ALSO)

# The window's C code is compiled first, once, and the steps that need it wait for it.
.PHONY: compiled
compiled:
	@scripts/need build
	go build ./...

test-go: compiled $(VENV)/requirements.txt
	go test -vet=off -timeout 30m ./...

test-long: ## Run the Go tests with the longest ones, as before a release
	@CPHM_TEST_LONG=1 $(MAKE) test-go

test-python: python-program $(VENV)/requirements.txt ## Test the Python package alone
	PYTHONPATH="$(abspath python/src)" $(VENV)/bin/python -m pytest -q python

# The program that the Python package runs, when it is imported from python/src.
python-program:
	CGO_ENABLED=0 go build -o python/src/cphm/bin/ .

lint: $(LINT) $(VENV)/requirements.txt vet ## Run go vet, golangci-lint and ruff on all code and tests, and mypy on the Python source
	$(LINT) run
	$(VENV)/bin/ruff check .
	$(VENV)/bin/mypy

vet: compiled
	go vet ./...
	CGO_ENABLED=0 go vet ./...

$(LINT):
	@echo "Installing golangci-lint $(LINT_VERSION) into $(@D)"
	CGO_ENABLED=0 GOBIN="$(abspath $(@D))" go install -ldflags '-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

api: $(APIDIFF) compiled ## Compare the API with the releases in api/; RELEASE=NAME records one
	scripts/api $(APIDIFF) $(if $(RELEASE),record $(RELEASE))

$(APIDIFF):
	@echo "Installing apidiff into $(@D)"
	CGO_ENABLED=0 GOBIN="$(abspath $(@D))" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

# The copy of the list marks a finished installation.
$(VENV)/requirements.txt: requirements.txt
.tools/peers/requirements.txt: bench/peers/requirements.txt
$(VENV)/requirements.txt .tools/peers/requirements.txt:
	@scripts/need python
	@echo "Installing the Python packages of $< into $(@D)"
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	@cp $< $@

# The packages that share state between goroutines. The tag nogl leaves out OpenGL, whose C code would be compiled again.
CONCURRENT := ./app/internal/editor ./app/internal/work ./cli ./internal/program/pipe ./internal/sys/parallel ./scenes ./solver

race: ## Run the short tests under the race detector, in the packages that start goroutines
	@scripts/need build
	go test -tags nogl -vet=off -race -short $(CONCURRENT)

bench: build python-program .tools/cphm-release .tools/cgal_reference .tools/peers/requirements.txt ## Measure speed beside the peers; ONLY=bunny picks a part
	@scripts/need peers
	CGO_ENABLED=0 go build -tags purego -o .tools/cphm-purego .
	go run ./bench -meshes "$(MESHES)" -only "$(ONLY)"

accuracy: ## Make the tables of errors on the public meshes
	@$(MAKE) bench ONLY=accuracy

# What has no peer is timed beside this earlier release.
.tools/cphm-release:
	@mkdir -p $@.source
	git archive 9f4f196 | tar -x -C $@.source
	CGO_ENABLED=0 go build -C $@.source -o "$(CURDIR)/$@" .
	@rm -rf $@.source

.tools/cgal_reference: bench/peers/cgal_reference.cpp
	@scripts/need peers
	@mkdir -p $(@D)
	g++ -std=c++17 -O2 -DNDEBUG $$(pkg-config --cflags eigen3) $< -o $@ -lgmp -lmpfr

package: ## Make the archives and the wheels in dist/
	@scripts/need build $(filter windows,$(PACKAGES))
	@$(if $(filter wheels,$(PACKAGES)),$(MAKE) $(VENV)/requirements.txt)
	HATCHLING="$(abspath $(VENV))/bin/hatchling" scripts/package $(PACKAGES)

desktops: build ## Run the Windows package under Wine, the window under Wayland and with the portal, and arm64 under qemu
	@scripts/need test imagemagick dbus-daemon $(DESKTOPS:%=on-%)
	scripts/desktops $(DESKTOPS)

pictures: build ## Make the pictures in docs/ again
	@scripts/need test imagemagick
	scripts/pictures

clean:
	rm -rf cphm cphm.exe dist .tools python/src/cphm/bin
