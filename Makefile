# `make` builds bin/crosstalk. ARGS goes to the command behind run and bench.
export CGO_ENABLED := 0
ARGS ?=
LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
VERSION := $(shell [ -e .git ] && git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -X github.com/crosstalk-sim/crosstalk/cmd/internal/version.described=$(VERSION)
NS3_CASES := model/testdata/ns3

.PHONY: build dist sumo run test test-race test-slurm test-install lint api api-release generate figures safe-gap share-gain bench bench-go ns3-cases ns3-drives

build:
	go build -ldflags '$(LDFLAGS)' -o bin/crosstalk ./cmd/crosstalk

# Archives for Linux, macOS and Windows, with their checksums, in dist/.
dist:
	.ci/dist '$(VERSION)' '$(LDFLAGS)'

sumo:
	@.ci/install sumo

run: sumo build
	bin/crosstalk compare $(ARGS)

# Without Chromium, Firefox, Xvfb and pandas the tests that need them skip; in CI they may not.
test: sumo
	@[ -z "$$CI" ] || .ci/install chromium firefox-esr xvfb pandas
	go test ./...

# The concurrent code under the race detector, which needs cgo.
test-race:
	.ci/test-race

# Sweeps on a real one-node Slurm, which listens on loopback while the test runs.
test-slurm: sumo
	@.ci/install slurm
	.ci/with-slurm go test -count=1 -run Slurm ./cmd/crosstalk

# `go install` of the last commit, run far from the checkout.
test-install: sumo
	.ci/test-install

lint:
	@.ci/install npm
	go build ./...
	go vet ./...
	GOOS=windows go build ./...
	GOOS=darwin go build ./...
	$(LINT) run ./...
	cd cmd/internal/report/playback/web && npm install --no-audit --no-fund --no-package-lock && npm run check

# Fails if a program written against the last release would no longer compile.
api:
	.ci/api

# Run this at a release, and commit the file: later changes are checked against it.
api-release: api
	.ci/api --release

# Rewrites the files that tests keep current.
generate:
	go test ./cmd/internal/settings ./cmd/internal/sweep ./sumo-scenarios ./model/internal/accuracy -update
	go generate ./model/propagation

# The paper's plots; docs/report.md says which file is which.
figures: build
	set -e; for turn in left straight right; do \
	  for model in paper packet; do \
	    bin/crosstalk run -q --mobility paper --model $$model --set intersection.first_green=$$turn \
	      --no-report --force --out paper-plots/runs/$$turn-$$model >/dev/null; \
	  done; \
	  bin/crosstalk report paper-plots/runs/$$turn-paper paper-plots/runs/$$turn-packet --out paper-plots/$$turn; \
	done
	bin/crosstalk report paper-plots/runs/*-paper --out paper-plots/all

# The safe gap of a platoon against the channel's load; see docs/sweep.md.
safe-gap: build
	bin/crosstalk sweep --config docs/examples/safe-gap.toml --seeds 50 --out safe-gap \
	  --vary control.standstill_m=1,1.5,2,2.5,3,4,5,7 \
	  --vary 'radio.rates_hz=[0,0,10,0],[0,0,10,15],[0,0,10,30],[0,0,10,60],[0,0,10,120]' $(ARGS)

# What a light gains from cooperative cars, against their share and the channel's load; see docs/mixed-traffic.md.
share-gain: sumo build
	bin/crosstalk sweep docs/examples/queue/queue.sumocfg --config docs/examples/share.toml --seeds 5 --out share-gain \
	  --vary control.share=0,0.25,0.5,0.75,1 \
	  --vary 'radio.rates_hz=[0,0,10,0],[0,0,10,60],[0,0,10,200]' $(ARGS)

bench: sumo build
	@.ci/install ns3
	go run ./cmd/internal/bench $(ARGS)

bench-go:
	go test -run '^$$' -bench . -benchmem ./...

ns3-cases:
	@.ci/install ns3
	$(NS3_CASES)/tool/run-cases --force $(NS3_CASES) $(CASES)
	[ -n "$(CASES)" ] || $(NS3_CASES)/tool/run-cases --force $(NS3_CASES)/stress
	go test ./model/internal/accuracy -update

ns3-drives:
	@.ci/install ns3
	$(NS3_CASES)/tool/run-cases --force $(NS3_CASES)/drives $(CASES)
	[ -n "$(CASES)" ] || for folder in held-out unequal unequal/held-out; do \
		$(NS3_CASES)/tool/run-cases --force $(NS3_CASES)/drives/$$folder || exit; done
	go test ./model/internal/accuracy -run Drives -update
