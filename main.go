// Isoyeta turns rain-gauge and river-gauge records into maps to design with.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/isoyeta/isoyeta/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
