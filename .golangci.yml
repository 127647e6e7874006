version: "2"

run:
  timeout: 12m

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - dupl
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - intrange
    - makezero
    - mirror
    - nilerr
    - nolintlint
    - predeclared
    - reassign
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    # The layers, lowest first. Each lists all of this module that it may import. Tests may import any layer.
    depguard:
      rules:
        sys:
          <<: &layer
            list-mode: lax
            deny:
              - pkg: github.com/cphm-go/cphm
                desc: it is not in a lower layer; see docs/architecture.md
          files: ["${config-path}/internal/sys/**", "${config-path}/assets/**", "!$test"]
          allow: [&sys github.com/cphm-go/cphm/internal/sys]
        geom:
          <<: *layer
          files: ["${config-path}/internal/geom/**", "${config-path}/internal/formula/**", "!$test"]
          allow:
            - *sys
            - &geom github.com/cphm-go/cphm/internal/geom
        surface:
          <<: *layer
          files: ["${config-path}/surface/**", "!$test"]
          allow:
            - *sys
            - *geom
            - &formula github.com/cphm-go/cphm/internal/formula
            - &surface github.com/cphm-go/cphm/surface
        solver:
          <<: *layer
          files: ["${config-path}/solver/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *surface
            - &solver github.com/cphm-go/cphm/solver
        method:
          <<: *layer
          files: ["${config-path}/solver/internal/method/**", "!$test"]
          allow: [*sys, *geom]
        exact:
          <<: *layer
          files: ["${config-path}/solver/internal/{exact,eikonal,polish,winding}/**", "!$test"]
          allow:
            - *sys
            - *geom
            - &method github.com/cphm-go/cphm/solver/internal/method
        on-exact:
          <<: *layer
          files: ["${config-path}/solver/internal/{graph,check,logmap}/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *method
            - &exact github.com/cphm-go/cphm/solver/internal/exact
        cphm:
          <<: *layer
          files: ["${config-path}/solver/internal/cphm/**", "!${config-path}/solver/internal/cphm/bandtest/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *method
            - *exact
            - &cphm github.com/cphm-go/cphm/solver/internal/cphm
        render:
          <<: *layer
          files: ["${config-path}/render/**", "!$test"]
          allow:
            - *sys
            - *geom
            - &assets github.com/cphm-go/cphm/assets
            - github.com/cphm-go/cphm/render/internal
        output:
          <<: *layer
          files: ["${config-path}/internal/output/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *surface
            - *solver
            - &output github.com/cphm-go/cphm/internal/output
        scenes:
          <<: *layer
          files: ["${config-path}/scenes/**", "${config-path}/internal/runner/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *formula
            - *surface
            - *solver
            - *assets
            - &render github.com/cphm-go/cphm/render
            - *output
            - &runner github.com/cphm-go/cphm/internal/runner
        program:
          <<: *layer
          files: ["${config-path}/internal/program/**", "${config-path}/cli/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *formula
            - *surface
            - *solver
            - *assets
            - *render
            - *output
            - *runner
            - &scenes github.com/cphm-go/cphm/scenes
            - &program github.com/cphm-go/cphm/internal/program
        app:
          <<: *layer
          files: ["${config-path}/app/**", "!$test"]
          allow:
            - *sys
            - *geom
            - *formula
            - *surface
            - *solver
            - *assets
            - *render
            - *output
            - *runner
            - *scenes
            - *program
            - &app github.com/cphm-go/cphm/app
            - github.com/cphm-go/cphm/docs
        fyne:
          files: [$all, "!${config-path}/app/**", "!${config-path}/main.go"]
          deny: &fyne
            - pkg: fyne.io
              desc: only the window's widgets may use Fyne
        editor:
          files: ["${config-path}/app/internal/editor/**", "${config-path}/app/internal/work/**"]
          deny: *fyne
        threads:
          files: [$all, "!${config-path}/main.go"]
          deny:
            - pkg: github.com/cphm-go/cphm/internal/sys/threads
              desc: it uses cgo and changes the whole process, so only main.go may import it
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling
    rules:
      # These names are deprecated for other programs, and not for this one.
      - text: "SA1019: .* only the cphm program needs"
        linters: [staticcheck]
      # Δx is a symbol, not a capital letter.
      - text: ST1005
        source: '"Δ'
        linters: [staticcheck]

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
