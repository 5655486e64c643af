package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/isoyeta/isoyeta/server"
)

type serveCommand struct {
	Atlas              string `arg:"" optional:"" help:"The atlas. Default: the built-in demo."`
	Addr               string `default:"127.0.0.1:8080" help:"Address to listen on."`
	PublicURL          string `name:"public-url" placeholder:"URL" help:"Address that users reach the server at, behind a proxy."`
	Basemap            string `placeholder:"URL" help:"A street map for the viewer, as in https://tiles.example.org/{z}/{x}/{y}.png."`
	BasemapAttribution string `placeholder:"TEXT" help:"Its credit."`
	CacheMB            int64  `name:"cache-mb" default:"256" help:"Memory for rendered tiles and files, in MiB."`
}

func (serveCommand) Help() string {
	return "Example:\n\n\tisoyeta serve sinaloa.atlas --addr :8080"
}

const (
	headerTimeout = 10 * time.Second
	drainTimeout  = 10 * time.Second
)

func (cmd *serveCommand) Run(c *console) error {
	name, data, err := readAtlas(cmd.Atlas)
	if err != nil {
		return err
	}
	handler, err := server.New(name, data, server.Options{
		Basemap: cmd.Basemap, BasemapAttribution: cmd.BasemapAttribution,
		PublicURL: cmd.PublicURL, CacheBytes: cmd.CacheMB << 20, Log: slog.New(slog.NewTextHandler(c.log, nil)),
	})
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", cmd.Addr)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --addr", err)
	}
	c.notef("serving %s at http://%s/", name, listener.Addr())
	s := &http.Server{Handler: handler, ReadHeaderTimeout: headerTimeout}
	failed := make(chan error, 1)
	go func() { failed <- s.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-c.ctx.Done():
	}
	drain, cancel := context.WithTimeout(context.Background(), drainTimeout)
	defer cancel()
	return errors.Join(s.Shutdown(drain), s.Close())
}
