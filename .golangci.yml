version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, nilerr, unconvert, unparam, wastedassign]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
