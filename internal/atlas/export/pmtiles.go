package export

import (
	"bytes"
	"context"
	"html"
	"io"
	"iter"
	"runtime"

	"github.com/paulmach/orb/maptile"
	"golang.org/x/sync/errgroup"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/tiles"
)

// tileSource returns a tile, or no bytes if it is empty.
type tileSource func(context.Context, maptile.Tile) ([]byte, error)

// planPMTiles writes pictures, unless the request names a shape.
func planPMTiles(r Request) (Writer, error) {
	v := r.View
	switch {
	case v.Layer.Planar:
		return nil, note.Refusef("output", "planar data have no place on a web map")
	case r.Grid.CRS != "" || r.Grid.Size != "" || r.Grid.Cell != "":
		return nil, note.Refusef("output", "tiles are always Web Mercator and take no crs, size or cell; give zoom, and bounds in degrees")
	case r.Shape != Contours && (r.Contours.Levels != "" || r.Contours.Interval != ""):
		return nil, note.Refusef("as", "levels and interval need {as=contours}")
	}
	area, err := r.pyramid()
	if err != nil {
		return nil, err
	}
	metadata := map[string]any{
		"name": v.Title.In(r.Lang), "description": v.Layer.Description.In(r.Lang),
		"attribution": html.EscapeString(r.Attribution), // web maps show it as HTML
		"type":        "overlay", "unit": v.Unit, "settings": v.Settings,
	}
	source, err := r.tileSource(metadata)
	return func(ctx context.Context, w io.WriteSeeker) error {
		archive := tiles.NewPMTiles(w)
		archive.Vector, archive.Bounds, archive.Metadata = r.Shape != "", area.bounds, metadata
		archive.CenterZoom = zoomOf(area.bounds)
		if err := renderInOrder(ctx, tiles.Walk(area.minZoom, area.maxZoom, area.holds), source, archive.Add); err != nil {
			return err
		}
		return archive.Close()
	}, err
}

// tileSource also tells the metadata what the tiles hold.
func (r Request) tileSource(metadata map[string]any) (_ tileSource, err error) {
	v := r.View
	vectors := v.FeatureTiles()
	switch r.Shape {
	case "":
		metadata["format"], metadata["tileSize"] = "png", tiles.Size
		return r.pictureSource()
	case Contours:
		if vectors, err = v.ContourTiles(r.Contours); err != nil {
			return nil, err
		}
	case Features:
	default:
		return nil, note.Invalidf("as", string(r.Shape), "contours or features for vector tiles, or nothing for pictures")
	}
	metadata["format"], metadata["vector_layers"] = "pbf", vectors.Layers()
	return vectors.Tile, nil
}

func (r Request) pictureSource() (tileSource, error) {
	scale, err := r.View.Scale(r.Style)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, t maptile.Tile) ([]byte, error) {
		img, err := r.View.Draw(ctx, tiles.Grid(t, 1), scale, 1)
		if err != nil || bytes.Count(img.Pix, []byte{0}) == len(img.Pix) { // index 0 is transparent
			return nil, err
		}
		return tiles.EncodePNG(img), nil
	}, nil
}

// renderInOrder renders on every core, a few tiles ahead of the one that add takes next.
func renderInOrder(ctx context.Context, order iter.Seq[maptile.Tile], source tileSource, add func(maptile.Tile, []byte) error) error {
	type job struct {
		tile maptile.Tile
		done chan []byte
	}
	cores := runtime.GOMAXPROCS(0)
	queue := make(chan job, 16*cores)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cores + 1)
	group.Go(func() error {
		for j := range queue {
			select {
			case data := <-j.done:
				if err := add(j.tile, data); err != nil {
					return err
				}
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return ctx.Err()
	})
	for t := range order {
		j := job{t, make(chan []byte, 1)}
		select {
		case queue <- j:
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			data, err := source(ctx, t)
			if err != nil {
				return note.Errorf("tile %d/%d/%d: %v", t.Z, t.X, t.Y, err)
			}
			j.done <- data
			return nil
		})
	}
	close(queue)
	return group.Wait()
}
