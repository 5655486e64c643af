package tiles

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/internal/note"
)

// From the PMTiles specification, version 3.
const (
	headerBytes     = 127
	firstReadBytes  = 16384 // holds the header and the root directory
	compressionNone = 1
	compressionGzip = 2
	typeMVT         = 1
	typePNG         = 2
)

// PMTiles writes a PMTiles archive, version 3: one file from which a web map reads tiles
// by byte range. Equal tiles are stored once. It holds no tile in memory, only an index.
type PMTiles struct {
	Vector     bool      // the tiles are vector tiles, which Add compresses; otherwise PNG
	Bounds     orb.Bound // lon/lat; east exceeds 180 over the date line
	CenterZoom int       // at which a map opens
	Metadata   any       // stored as a JSON object

	w                io.WriteSeeker
	zip              *gzip.Writer
	entries          []tileEntry
	stored           map[[16]byte]tileEntry // by digest of the content
	addressed, size  uint64
	minZoom, maxZoom maptile.Zoom
}

// tileEntry places a run of equal tiles or, if run is 0, a leaf directory.
type tileEntry struct {
	id, offset  uint64
	length, run uint32
}

// NewPMTiles starts an archive in an empty file. Set its fields before the first Add.
func NewPMTiles(w io.WriteSeeker) *PMTiles {
	return &PMTiles{Metadata: struct{}{}, w: w, zip: gzip.NewWriter(nil), stored: map[[16]byte]tileEntry{}}
}

// Walk yields the tiles of a range of zooms in the order of an archive. It leaves out
// each tile that is not wanted, and every tile under that one.
func Walk(minZoom, maxZoom maptile.Zoom, wanted func(maptile.Tile) bool) iter.Seq[maptile.Tile] {
	return func(yield func(maptile.Tile) bool) {
		var descend func(t maptile.Tile, to maptile.Zoom) bool
		descend = func(t maptile.Tile, to maptile.Zoom) bool {
			if !wanted(t) {
				return true
			}
			if t.Z == to {
				return yield(t)
			}
			var children [4]maptile.Tile
			for _, child := range t.Children() {
				children[hilbertIndex(child)%4] = child
			}
			return !slices.ContainsFunc(children[:], func(child maptile.Tile) bool { return !descend(child, to) })
		}
		for z := minZoom; z <= maxZoom; z++ {
			if !descend(maptile.Tile{}, z) {
				return
			}
		}
	}
}

// hilbertIndex is the place of a tile along the Hilbert curve of its zoom.
func hilbertIndex(t maptile.Tile) (index uint64) {
	x, y := t.X, t.Y
	for bit := int(t.Z) - 1; bit >= 0; bit-- {
		east, south := x>>bit&1, y>>bit&1
		index = index<<2 | uint64(3*east^south)
		if south == 0 {
			if east == 1 {
				x, y = ^x, ^y
			}
			x, y = y, x
		}
	}
	return index
}

// tileID counts on from the (4^z − 1)/3 tiles of the zooms above.
func tileID(t maptile.Tile) uint64 { return (1<<(2*t.Z)-1)/3 + hilbertIndex(t) }

// Add stores a tile. Tiles must come in the order of Walk. One with no bytes is left out.
func (p *PMTiles) Add(t maptile.Tile, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	id := tileID(t)
	var last tileEntry
	if len(p.entries) == 0 {
		p.minZoom = t.Z
		if _, err := p.w.Write(make([]byte, firstReadBytes)); err != nil {
			return err
		}
	} else if last = p.entries[len(p.entries)-1]; id < last.id+uint64(last.run) {
		return note.Errorf("tile %d/%d/%d is out of order", t.Z, t.X, t.Y)
	}
	sum := sha256.Sum256(data)
	e, known := p.stored[[16]byte(sum[:])]
	if !known {
		if p.Vector {
			data = p.compress(data)
		}
		if _, err := p.w.Write(data); err != nil {
			return err
		}
		e = tileEntry{offset: p.size, length: uint32(len(data)), run: 1}
		p.stored[[16]byte(sum[:])] = e
		p.size += uint64(len(data))
	}
	p.addressed, p.maxZoom = p.addressed+1, t.Z
	if known && e.offset == last.offset && id == last.id+uint64(last.run) && last.run < math.MaxUint32 {
		p.entries[len(p.entries)-1].run++
	} else {
		e.id = id
		p.entries = append(p.entries, e)
	}
	return nil
}

// Close writes the directories, the metadata and the header. It does not close the file.
func (p *PMTiles) Close() error {
	if len(p.entries) == 0 {
		return note.Errorf("there is nothing to draw within these bounds and zooms")
	}
	metadata, err := json.Marshal(p.Metadata)
	if err != nil {
		return err
	}
	metadata = p.compress(metadata)
	root, leaves := p.directories()
	if _, err := p.w.Write(slices.Concat(metadata, leaves)); err != nil {
		return err
	}
	if _, err := p.w.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err = p.w.Write(append(p.header(uint64(len(root)), uint64(len(metadata)), uint64(len(leaves))), root...))
	return err
}

func (p *PMTiles) header(root, metadata, leaves uint64) []byte {
	h := []byte("PMTiles\x03")
	end := firstReadBytes + p.size
	for _, n := range []uint64{
		headerBytes, root, end, metadata, end + metadata, leaves, firstReadBytes, p.size,
		p.addressed, uint64(len(p.entries)), uint64(len(p.stored)),
	} {
		h = binary.LittleEndian.AppendUint64(h, n)
	}
	const clustered = 1
	compression, kind := byte(compressionNone), byte(typePNG)
	if p.Vector {
		compression, kind = compressionGzip, typeMVT
	}
	h = append(h, clustered, compressionGzip, compression, kind, byte(p.minZoom), byte(p.maxZoom))
	position := func(lonlat orb.Point) {
		for _, degrees := range lonlat {
			h = binary.LittleEndian.AppendUint32(h, uint32(int32(math.Round(degrees*1e7))))
		}
	}
	b, centre := p.Bounds, p.Bounds.Center()
	centre[0] = math.Remainder(centre[0], 360)
	if b.Min[0] < -180 || b.Max[0] > 180 { // the header's box may not cross the date line
		b.Min[0], b.Max[0] = -180, 180
	}
	position(b.Min)
	position(b.Max)
	h = append(h, byte(max(int(p.minZoom), min(p.CenterZoom, int(p.maxZoom)))))
	position(centre)
	return h
}

// directories puts the entries in the root if they fit, and otherwise in leaves.
func (p *PMTiles) directories() (root, leaves []byte) {
	root = p.directory(p.entries)
	for perLeaf := 4096; len(root) > firstReadBytes-headerBytes; perLeaf *= 2 {
		var pointers []tileEntry
		leaves = nil
		for entries := range slices.Chunk(p.entries, perLeaf) {
			leaf := p.directory(entries)
			pointers = append(pointers, tileEntry{id: entries[0].id, offset: uint64(len(leaves)), length: uint32(len(leaf))})
			leaves = append(leaves, leaf...)
		}
		root = p.directory(pointers)
	}
	return root, leaves
}

// directory spells entries column by column: steps of id, runs, lengths and offsets.
func (p *PMTiles) directory(entries []tileEntry) []byte {
	var ids, runs, lengths, offsets []byte
	var last tileEntry
	for i, e := range entries {
		offset := e.offset + 1
		if i > 0 && e.offset == last.offset+uint64(last.length) {
			offset = 0
		}
		ids, runs = binary.AppendUvarint(ids, e.id-last.id), binary.AppendUvarint(runs, uint64(e.run))
		lengths, offsets = binary.AppendUvarint(lengths, uint64(e.length)), binary.AppendUvarint(offsets, offset)
		last = e
	}
	return p.compress(slices.Concat(binary.AppendUvarint(nil, uint64(len(entries))), ids, runs, lengths, offsets))
}

func (p *PMTiles) compress(data []byte) []byte {
	var out bytes.Buffer
	p.zip.Reset(&out)
	_, _ = p.zip.Write(data) // a buffer cannot fail
	_ = p.zip.Close()
	return out.Bytes()
}
