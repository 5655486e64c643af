// Package compat checks the promise to programs: every command, flag, route, parameter, JSON field and CSV
// column of a release is still there. scripts/apidiff.sh checks the Go names, and package atlas the stored files.
package compat

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/cli"
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/server"
)

var release = flag.Bool("release", false, "add what the program offers today to testdata/promised.txt")

// offers holds, for each call, the names in its answer.
type offers map[string]map[string]bool

func (o offers) add(call string, names ...string) {
	if o[call] == nil {
		o[call] = map[string]bool{}
	}
	for _, name := range names {
		o[call][strings.ReplaceAll(name, " ", "·")] = true
	}
}

func TestNothingPromisedIsGone(t *testing.T) {
	now := offers{}
	now.addHelp(t)
	now.addCalls(t)
	for line := range strings.Lines(string(read(t, "promised.txt"))) {
		call, names, _ := strings.Cut(strings.TrimSpace(line), "\t")
		for name := range strings.FieldsSeq(names) {
			if !now[call][name] {
				t.Errorf("%s has lost %s", call, name)
			}
		}
	}
	if *release && !t.Failed() {
		var text strings.Builder
		for _, call := range slices.Sorted(maps.Keys(now)) {
			fmt.Fprintf(&text, "%s\t%s\n", call, strings.Join(slices.Sorted(maps.Keys(now[call])), " "))
		}
		if err := os.WriteFile("testdata/promised.txt", []byte(text.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func read(t *testing.T, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func run(t *testing.T, command string) []byte {
	var out, log bytes.Buffer
	if code := cli.Run(t.Context(), strings.Fields(command), &out, &log); code != 0 {
		t.Errorf("%s: exit %d: %s", command, code, &log)
	}
	return out.Bytes()
}

var flagInHelp = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)`)

func (o offers) addHelp(t *testing.T) {
	for command := range strings.SplitSeq("serve,build,query,export,info,grid,variogram,fit,envelope,storm,flood region,flood site,flood gauge,drought", ",") {
		for _, m := range flagInHelp.FindAllStringSubmatch(string(run(t, command+" --help")), -1) {
			o.add(command+" --help", strings.Fields(m[1]+" "+m[2])...)
		}
	}
}

func (o offers) addCalls(t *testing.T) {
	file, err := demo.File()
	if err != nil {
		t.Fatal(err)
	}
	handler, err := server.New(demo.Name, file, server.Options{})
	if err != nil {
		t.Fatal(err)
	}
	folders := strings.NewReplacer("$D", "../demo/data", "$P", "../testenv/testdata", "$C", "testdata", "$T", t.TempDir())
	for call := range strings.Lines(string(read(t, "calls.txt"))) {
		call = strings.TrimSpace(call)
		switch words := strings.Fields(call); {
		case words[0] == "#":
		case words[0] == "GET" || words[0] == "POST":
			var body []byte
			if len(words) > 2 {
				body = read(t, words[2])
			}
			w := httptest.NewRecorder()
			handler.ServeHTTP(w, httptest.NewRequest(words[0], words[1], bytes.NewReader(body)))
			mediaType, _, _ := strings.Cut(w.Header().Get("Content-Type"), ";")
			o.add(call, fmt.Sprint(w.Code), mediaType)
			o.addAnswer(t, call, mediaType, w.Body.Bytes())
		case strings.HasSuffix(call, "*"):
			for _, format := range []string{"json", "csv"} {
				call := strings.TrimSuffix(call, "*") + "--format " + format
				o.addAnswer(t, call, format, run(t, folders.Replace(call)))
			}
		default:
			o.addAnswer(t, call, "csv", run(t, folders.Replace(call)))
		}
	}
}

// addAnswer takes a CSV's columns with their places, and each JSON field with its parent and its type.
func (o offers) addAnswer(t *testing.T, call, kind string, body []byte) {
	if header, _, ok := strings.Cut(string(body), "\n"); ok && strings.HasSuffix(kind, "csv") {
		for i, name := range strings.Split(header, ",") {
			o.add(call, fmt.Sprint(i+1, ":", name))
		}
	} else if strings.Contains(kind, "json") {
		var document any
		if err := json.Unmarshal(body, &document); err != nil {
			t.Errorf("%s: %v", call, err)
		}
		if call == "GET /openapi.json" {
			o.addRoutes(t, body)
		} else {
			o.addFields(call, "", document)
		}
	}
}

func (o offers) addFields(call, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			o.addFields(call, path[strings.LastIndex(path, ".")+1:]+"."+name, field)
		}
	case []any:
		for _, item := range value {
			o.addFields(call, path+"[]", item)
		}
	case nil:
	default:
		o.add(call, fmt.Sprintf("%s:%.1s", path, fmt.Sprintf("%T", value)))
	}
}

func (o offers) addRoutes(t *testing.T, openAPI []byte) {
	var api struct {
		Paths map[string]map[string]struct{ Parameters []struct{ Name string } }
	}
	if err := json.Unmarshal(openAPI, &api); err != nil {
		t.Fatal(err)
	}
	for path, methods := range api.Paths {
		for method, operation := range methods {
			o.add("route "+path, method)
			for _, p := range operation.Parameters {
				o.add("route "+path, p.Name)
			}
		}
	}
}
