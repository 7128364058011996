GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)

# The race detector needs a C compiler. Without one, the tests run without it.
RACE ?= $(if $(shell command -v $$(go env CC)),-race)

.PHONY: build run test lint

build:
	CGO_ENABLED=0 go build -trimpath -o bin/ ./cmd/...

run: build
	bin/mudd --port 4000

test:
	go test $(RACE) ./...

lint: $(GOLANGCI_LINT)
	go vet ./...
	CGO_ENABLED=0 GOOS=darwin go build ./...
	$(GOLANGCI_LINT) run --allow-parallel-runners
	luacheck --quiet .

$(GOLANGCI_LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@
