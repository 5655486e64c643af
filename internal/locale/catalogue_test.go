package locale_test

import (
	"encoding/json"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

var (
	placeholder  = regexp.MustCompile(`%[#+.\d\[\]]*[a-zA-Z%]|\{[a-z][a-z0-9_]*(=[^{}]+)?\}`)
	word         = regexp.MustCompile(`\pL\pL`)
	flagSpelling = regexp.MustCompile(`(^|[ (])--[a-z]`)
	inTemplate   = regexp.MustCompile(`\.T "([^"]*)"`)
)

func hasWords(text string) bool { return word.MatchString(placeholder.ReplaceAllString(text, "")) }

// A message is whatever the program passes to a parameter named "pattern". Each must be in es.json, with the same
// verbs and options, and no error may be made in another way.
func TestEveryMessageHasItsSpanish(t *testing.T) {
	var spanish map[string]string
	if data, err := os.ReadFile("es.json"); err != nil || json.Unmarshal(data, &spanish) != nil {
		t.Fatal("es.json cannot be read: ", err)
	}
	used := map[string]bool{}
	need := func(at any, pattern string) {
		es, known := spanish[pattern]
		if used[pattern] = true; !known && hasWords(pattern) {
			t.Errorf("%v: es.json lacks %q", at, pattern)
		} else if known && !slices.Equal(placeholder.FindAllString(pattern, -1), placeholder.FindAllString(es, -1)) {
			t.Errorf("%v: the verbs or options of %q are not those of %q", at, es, pattern)
		}
	}
	inspectProgram(t, func(n ast.Node, at token.Position, info *types.Info) {
		if lit, ok := n.(*ast.BasicLit); ok && flagSpelling.MatchString(strings.Trim(lit.Value, "\"`")) && !strings.HasPrefix(at.Filename, "cli/") {
			t.Errorf("%v: only package cli spells a flag; name the option as {option}", at)
		}
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return
		}
		switch name := types.ExprString(call.Fun); {
		case name == "fmt.Errorf" || name == "errors.New":
			t.Errorf("%v: %s has no Spanish; use package note", at, name)
		case name == "locale.T" && at.Filename == "output/report.go":
			return // the headings of tables may lack Spanish
		}
		signature, _ := info.TypeOf(call.Fun).(*types.Signature)
		for i := 0; signature != nil && i < signature.Params().Len(); i++ {
			if p := signature.Params().At(i); p.Name() != "pattern" || !strings.Contains(p.Pkg().Path(), "isoyeta") {
				continue
			}
			if value := info.Types[call.Args[i]].Value; value != nil {
				need(at, constant.StringVal(value))

			} else if types.ExprString(call.Args[i]) != "pattern" {
				t.Errorf("%v: a pattern must be a constant", at)
			}
		}
	})
	page, err := os.ReadFile(filepath.Join(testenv.Root(t), "server", "internal", "report", "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range inTemplate.FindAllSubmatch(page, -1) {
		need("report.html", string(m[1]))
	}
	for pattern := range spanish {
		if !used[pattern] {
			t.Errorf("es.json has %q, which nothing says", pattern)
		}
	}
}

// inspectProgram visits the syntax of the program's own packages, with their types.
func inspectProgram(t *testing.T, visit func(ast.Node, token.Position, *types.Info)) {
	type listed struct {
		ImportPath, Dir, Export string
		GoFiles                 []string
	}
	files, exports := token.NewFileSet(), map[string]string{}
	imports := importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	list := json.NewDecoder(strings.NewReader(testenv.Run(t, "go", "list", "-deps", "-export", "-json=ImportPath,Dir,Export,GoFiles", testenv.Root(t))))
	for list.More() {
		var p listed
		if err := list.Decode(&p); err != nil {
			t.Fatal(err)
		}
		if exports[p.ImportPath] = p.Export; !strings.Contains(p.ImportPath, "isoyeta") {
			continue
		}
		var syntax []*ast.File
		for _, name := range p.GoFiles {
			f, err := parser.ParseFile(files, filepath.Join(p.Dir, name), nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			syntax = append(syntax, f)
		}
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
		if _, err := (&types.Config{Importer: imports}).Check(p.ImportPath, files, syntax, info); err != nil {
			t.Fatal(err)
		}
		for _, f := range syntax {
			for n := range ast.Preorder(f) {
				at := files.Position(n.Pos())
				at.Filename = p.ImportPath[strings.LastIndex(p.ImportPath, "/")+1:] + "/" + filepath.Base(at.Filename)
				visit(n, at, info)
			}
		}
	}
}
