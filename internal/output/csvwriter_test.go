package output

import (
	"errors"
	"strings"
	"testing"
)

func TestCSVWriterKeepsTextAsText(t *testing.T) {
	var out strings.Builder
	w := NewCSVWriter(&out)
	if err := errors.Join(w.Write([]string{"-108.2", "-1e-5", "-108,2", "=1+1", "-1+1", "@a", "+x", "a,b", ""}), w.Flush()); err != nil {
		t.Fatal(err)
	}
	if want := `-108.2,-1e-5,"-108,2",'=1+1,'-1+1,'@a,'+x,"a,b",` + "\n"; out.String() != want {
		t.Errorf("got %s", out.String())
	}
}
