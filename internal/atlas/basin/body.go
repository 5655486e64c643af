package basin

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/records"
)

var bodyMembers = []string{"polygon", "channel", "orders", "streams", "runoff_coefficient"}

// ReadBody reads a polygon file, or a JSON object with the GeoJSON as its "polygon" and the
// tables as lists of rows. It returns the object's runoff coefficient too, as written. The limits
// are those of an upload.
func ReadBody(body []byte) (in Input, runoffCoefficient string, err error) {
	members, err := membersOf(body)
	if err != nil {
		return in, "", err
	}
	r := Reader{Options: records.TableOptions{Upload: true}}
	fc, notes, err := records.ParsePolygons("the basin", members["polygon"], records.PointOptions{TableOptions: r.Options})
	if err != nil {
		return in, "", err
	}
	if in.Outline, err = NewOutline(fc.Features); err != nil {
		return in, "", err
	}
	r.keep(notes)
	if n := len(fc.Features); n > 1 {
		r.Notes = append(r.Notes, fmt.Sprintf("the basin: its %d features were taken as one", n))
	}
	if rows := members["channel"]; rows != nil {
		if in.Reaches, err = r.Channel("channel", rows); err != nil {
			return in, "", err
		}
	}
	for _, name := range []string{"orders", "streams"} {
		if rows := members[name]; rows != nil {
			if in.Orders, err = r.Orders(name, rows, in.Orders); err != nil {
				return in, "", err
			}
		}
	}
	in.Notes = r.Notes
	return in, strings.Trim(string(members["runoff_coefficient"]), `"`), nil
}

// membersOf takes a body that is no such object as the polygon itself.
func membersOf(body []byte) (map[string]json.RawMessage, error) {
	text := bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	if bytes.HasPrefix(text, []byte("{")) {
		if err := records.CheckUploadedJSON("the basin", string(text)); err != nil {
			return nil, err
		}
	}
	var members map[string]json.RawMessage
	isObject := json.Unmarshal(text, &members) == nil && members != nil
	maps.DeleteFunc(members, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
	if !isObject {
		return map[string]json.RawMessage{"polygon": body}, nil
	}
	if members["type"] != nil { // GeoJSON, which may carry the other members itself
		members["polygon"] = body
		return members, nil
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if !slices.Contains(bodyMembers, name) {
			return nil, fmt.Errorf("%.80q is not a member here; give GeoJSON, or an object with %s", name, strings.Join(bodyMembers, ", "))
		}
	}
	if members["polygon"] == nil {
		return nil, errors.New(`the object has no "polygon"; give the basin's GeoJSON there`)
	}
	return members, nil
}
