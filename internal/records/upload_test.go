package records

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"reflect"
	"strconv"
	"testing"
	"testing/fstest"

	"github.com/isoyeta/isoyeta/internal/note"
)

// The archives only declare their size, so reading any of them would end in another error.
func TestOversizedArchivesAreRefusedUnread(t *testing.T) {
	var zipFile, tarFile bytes.Buffer
	w := zip.NewWriter(&zipFile)
	for i := range 17 {
		if _, err := w.CreateRaw(&zip.FileHeader{Name: strconv.Itoa(i), Method: zip.Deflate, UncompressedSize64: MaxFileBytes}); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(w.Close(), tar.NewWriter(&tarFile).WriteHeader(&tar.Header{Name: "a", Size: maxUnpackedBytes + 1})); err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{"a.zip": zipFile.Bytes(), "a.tgz": gzipped(tarFile.Bytes()), "nested.zip": zipped("a.zip", zipFile.String())} {
		var got []error
		err := Walk(fstest.MapFS{name: {Data: data}}, []string{name}, func(f File) error {
			got = append(got, f.Err)
			return nil
		})
		if err != nil || len(got) != 1 || !errors.Is(got[0], errArchiveLimit) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

// FuzzUpload holds that the limits refuse a file or change nothing.
func FuzzUpload(f *testing.F) {
	f.Add(`[{"lon": 1, "lat": "\"2"}]`)
	f.Add(`<?xml version="1.0" encoding="latin1"?><kml><Placemark><name><![CDATA[a]]></name><Point/></Placemark></kml>`)
	f.Add(`<sst><si><t>a</t></si></sst><row r="2"><c r="B2" t="s"><v>0</v></c></row>`)
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ReadTable("f", zipped("xl/workbook.xml", text), TableOptions{Upload: true}, &note.List{})
		_ = (&Table{upload: true}).checkUploadedRings([]byte(text), []byte(text[len(text)/2:]))
		got, err := ReadTable("f", []byte(text), TableOptions{Upload: true}, &note.List{})
		if err != nil && note.Classify(err).Fault == note.TooLarge {
			return
		}
		want, wantErr := ReadTable("f", []byte(text), TableOptions{}, &note.List{})
		if (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got.Rows, want.Rows) {
			t.Errorf("as an upload: %v, %v; as a file: %v, %v", got, err, want, wantErr)
		}
	})
}
