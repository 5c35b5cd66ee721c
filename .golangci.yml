version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, errorlint, nilnesserr, revive, rowserrcheck, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    errcheck:
      # Closing what was only read cannot lose data. Writers' Close errors are handled where they occur.
      exclude-functions:
        - fmt.Fprintf(hash.Hash)
        - (io.Closer).Close
        - (*io.PipeReader).Close
        - (io.ReadCloser).Close
        - (io/fs.File).Close
        - (*os.File).Close
        - (net.Listener).Close
        - (*sheaf/internal/base/tree.Tree).Close
        - (sheaf/internal/input.ZIP).Close
        - (io.ReadSeekCloser).Close
formatters:
  enable: [gofmt, gci]
  settings:
    gci:
      sections: [standard, default, localmodule]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
