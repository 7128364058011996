GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)
TYPESCRIPT_VERSION := 5.9.3
TYPESCRIPT := bin/typescript-$(TYPESCRIPT_VERSION)
TSC := $(TYPESCRIPT)/node_modules/.bin/tsc
AXE_VERSION := 4.14.1
AXE := bin/axe/version-$(AXE_VERSION)
NPM_INSTALL := npm install --no-save --no-package-lock --ignore-scripts --no-audit --no-fund

# The newest tag, or else the number of commits, so that versions sort in order.
VERSION ?= $(shell git describe --tags --match 'v[0-9]*' 2>/dev/null | sed -E 's/^v//; s/-([0-9]+)-g/+\1.g/; s/-/~/g' \
	| grep . || echo 0.0.$$(git rev-list --count HEAD 2>/dev/null || echo 0))
# The macOS build is only a check, so it is not optimised.
QUICK := -gcflags='all=-N -l -dwarf=false'
BIN ?= bin
PREFIX ?= /usr/local
PACKAGING := cmd/mudd/packaging
ARCH = $(shell go env GOARCH 2>/dev/null)
ARCHES = amd64 arm64
ENGINE ?= podman
SESSIONS ?= 19000
PLAYERS ?= 200

.PHONY: build run test test-race linter axe lint lint-web check-api bench bench-game bench-kernels install
.PHONY: dist image check-deb

build:
	CGO_ENABLED=0 go build -trimpath -ldflags '-X github.com/mudd/mudd/cmd.version=$(VERSION) $(STRIP)' -o $(BIN)/ ./cmd/mudd ./cmd/mudbench

run: build
	bin/mudd --port 4000

test:
	go test -vet=off -timeout 12m ./...

# The race detector needs a C compiler. It leaves out the tests that only play or check Lua, with no server.
# They run on one goroutine, so it would find nothing there, and take seven times as long.
LUA_ONLY := ImportedWorld|ImportedPrograms|CheckFinds|NoSlips|InitMakes|TestLanguages|TestMessages|AreWhole
LUA_BOTS := LevelFive|Bailiff|ExceptByARule|PlantedBugs
# Of the tests that run the whole program, it takes some for each part that has goroutines of its own.
# For them all, which takes ten minutes: make test-race RACE_PROGRAM=.
RACE_RESTARTS := RestartUnderLoad|RestartKeepsPlayers|RestartWithAGateway|StopAndCountdowns|ACrashLoses|SavedFiles
RACE_WAYS_IN := EveryTransport|ACME|OnlyAnSSHShell|CallersFrom|PlayersOnGateways|AGatewayDies|PlayResumes|ScreensThrough
RACE_FILES := SFTPWithReal|SFTPThrough|ZMODEM|ATransfer|KillsWhileTossing|BackupCommand|BackupAndRestore
RACE_PROGRAM := $(RACE_RESTARTS)|$(RACE_WAYS_IN)|$(RACE_FILES)|Door|WebhooksOutlive|TheWebAPI|StatusShows
test-race:
	go test -vet=off -timeout 20m -race -skip '$(LUA_ONLY)|$(LUA_BOTS)' $$(go list ./... | grep -vE '/(scripts|lint|cmd/mudd)$$')
	go test -vet=off -timeout 20m -race -run '$(RACE_PROGRAM)' ./cmd/mudd

linter: $(GOLANGCI_LINT)

# The browser's tests check accessibility with bin/axe/node_modules/axe-core/axe.min.js.
axe: $(AXE)

lint: linter lint-web
	go vet ./...
	CGO_ENABLED=0 GOOS=darwin go build $(QUICK) ./...
	$(GOLANGCI_LINT) run --allow-parallel-runners
	luacheck --quiet .

lint-web: $(TSC)
	$(TSC) --checkJs --strict --noEmit --target es2023 netcore/web/client/*.js netcore/web/client/studio/*.js

check-api: $(APIDIFF)
	.ci/check-api $(APIDIFF)

# To measure another server too: make bench PEER=127.0.0.1:4100 PEER_PID=1234
bench: build
	bin/mudbench compare --mudd bin/mudd --dir bin --sessions $(SESSIONS) \
		$(if $(PEER),--peer $(PEER)) $(if $(PEER_PID),--peer-pid $(PEER_PID)) $(BENCHFLAGS)

# To measure another build too: make bench-game BENCHFLAGS="--baseline old/mudd"
bench-game: build
	bin/mudbench game --mudd bin/mudd --dir bin --sessions $(PLAYERS) $(BENCHFLAGS)

bench-kernels: build
	bin/mudbench kernels --mudd bin/mudd --dir bin $(if $(PEER),--peer $(PEER)) $(BENCHFLAGS)

# Under sudo there may be no Go on the path. Then it installs what make built.
install: $(if $(shell command -v go),build)
	install -d $(DESTDIR)$(PREFIX)/bin
	install bin/mudd bin/mudbench $(DESTDIR)$(PREFIX)/bin

dist: $(addprefix dist-,$(ARCHES))

dist-%: build
	$(PACKAGING)/dist.sh $(VERSION) $* bin/dist

image: dist-$(ARCH)
	$(PACKAGING)/image.sh bin/dist/mudd-$(VERSION)-linux-$(ARCH).tar.gz bin/image
	$(ENGINE) build --platform linux/$(ARCH) --tag mudd --file bin/image/Containerfile bin/image

# To upgrade from an earlier release too: make check-deb OLD_DEB=mudd_1.0.0_amd64.deb
check-deb: dist-$(ARCH)
	$(PACKAGING)/check-deb.sh bin/dist/mudd_$(VERSION)_$(ARCH).deb $(OLD_DEB)

$(GOLANGCI_LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@

$(APIDIFF):
	GOBIN=$(CURDIR)/bin go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv bin/apidiff $@

$(TSC):
	$(NPM_INSTALL) --prefix $(TYPESCRIPT) typescript@$(TYPESCRIPT_VERSION)

$(AXE):
	rm -rf bin/axe
	$(NPM_INSTALL) --prefix bin/axe axe-core@$(AXE_VERSION)
	touch $@
