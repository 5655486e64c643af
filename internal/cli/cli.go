// Package cli is the command line: one file for each command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
)

type commands struct {
	Version kong.VersionFlag `help:"Print the version."`

	Serve     serveCommand     `cmd:"" help:"Serve an atlas: the viewer, tiles, grids and point answers."`
	Build     buildCommand     `cmd:"" help:"Build an atlas from station records."`
	Query     queryCommand     `cmd:"" help:"Print everything that an atlas knows at a place, or at many."`
	Export    exportCommand    `cmd:"" help:"Write one layer of an atlas to a file."`
	Info      infoCommand      `cmd:"" help:"Describe an atlas and its layers."`
	Grid      gridCommand      `cmd:"" help:"Krige one column of a point table onto a grid, or at sites."`
	Variogram variogramCommand `cmd:"" help:"Print and draw the variogram of one column of a point table."`
	Fit       fitCommand       `cmd:"" help:"Test and fit one series of annual maxima, and print its design values."`
	Envelope  envelopeCommand  `cmd:"" help:"Find the flood envelopes of a region from a table of floods."`
	Storm     stormCommand     `cmd:"" help:"Give a basin's areal rainfall, design storm and flood."`
	Flood     floodCommand     `cmd:"" help:"Find design floods and hydrographs: for a region, an ungauged site or a gauge."`
	Drought   droughtCommand   `cmd:"" help:"Find the droughts of a river and their frequency, at a gauge or over a region."`
}

// console is a command's surroundings. Results go to out, all else to log.
type console struct {
	ctx      context.Context
	out, log io.Writer
}

func (c *console) notef(format string, args ...any) { fmt.Fprintf(c.log, format+"\n", args...) }

func (c *console) warn(warnings ...string) {
	for _, w := range warnings {
		c.notef("warning: %s", printable(w))
	}
}

// usageError is a fault in how the flags were combined.
type usageError string

func (e usageError) Error() string { return string(e) }

// Exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

// watchedWriter keeps the first failure, so that no command can lose results unnoticed.
type watchedWriter struct {
	w   io.Writer
	err error
}

func (w *watchedWriter) Write(p []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.w.Write(p)
	}
	return n, w.err
}

// Run carries out one command and returns the exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	out := &watchedWriter{w: stdout}
	err := execute(ctx, args, out, stderr)
	if cause := out.err; cause != nil {
		if e, ok := errors.AsType[*fs.PathError](cause); ok {
			cause = e.Err
		}
		err = fmt.Errorf("cannot write to standard output: %w", cause)
	}
	return report(err, stderr)
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	exited := false // after --help or --version
	parser := kong.Must(&commands{},
		kong.Name("isoyeta"),
		kong.Description("Maps and design values from rain-gauge and river-gauge records.\n\nExample:\n\n\tisoyeta serve"),
		kong.Vars{"version": versionLine()},
		kong.Writers(stdout, stderr),
		kong.Exit(func(int) { exited = true }),
		kong.WithHyphenPrefixedParameters(true),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}),
	)
	command, err := parser.Parse(args)
	if exited {
		return nil
	}
	if err != nil {
		return usageError(err.Error() + "\nRun \"isoyeta --help\", or --help after a command.")
	}
	return command.Run(&console{ctx, stdout, stderr})
}

func report(err error, stderr io.Writer) int {
	if err == nil {
		return 0
	}
	message, code := err.Error(), exitFailure
	if e, ok := errors.AsType[*layer.ParameterError](err); ok && e.Parameter != "layer" {
		message = "--" + strings.ReplaceAll(e.Parameter, "_", "-") + ": " + e.Problem
	} else if _, ok := errors.AsType[usageError](err); ok {
		code = exitUsage
	} else if errors.Is(err, context.Canceled) {
		message = "interrupted"
	}
	fmt.Fprintln(stderr, "isoyeta:", message)
	return code
}
