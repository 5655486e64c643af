// Package ows is what WMS and WMTS share: key-value requests, exception codes,
// named layers with their dimensions, XML, and the formats of feature info.
package ows

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// KVP holds the non-empty values of a request in the order given, by key in capitals.
type KVP map[string][]string

// ParseKVP reads a query. Unlike url.ParseQuery it takes bare semicolons, as in
// "image/png;mode=8bit", and keeps what it cannot unescape: that may be under a
// vendor's key, which nobody will read.
func ParseKVP(query string) KVP {
	unescape := func(text string) string {
		if plain, err := url.QueryUnescape(text); err == nil {
			text = plain
		}
		return strings.TrimSpace(text)
	}
	k := KVP{}
	for pair := range strings.SplitSeq(query, "&") {
		key, value, _ := strings.Cut(pair, "=")
		k.Add(unescape(key), unescape(value))
	}
	return k
}

// Add appends a value, unless it is empty.
func (k KVP) Add(key, value string) {
	if key = strings.ToUpper(key); value != "" {
		k[key] = append(k[key], value)
	}
}

// Get returns the value of the first of the keys that has one. The last of repeated
// values holds, since clients append to a pasted GetCapabilities address.
func (k KVP) Get(keys ...string) string {
	for _, key := range keys {
		if values := k[key]; len(values) > 0 {
			return values[len(values)-1]
		}
	}
	return ""
}

// Int reads a required whole number.
func (k KVP) Int(key string, low, high int) (int, error) {
	n, err := strconv.Atoi(k.Get(key))
	if err != nil || n < low || n > high {
		return 0, k.Invalid(key, "a whole number from %d to %d", low, high)
	}
	return n, nil
}

// OneOf reads a value in any letter case. The fallback, if not empty, stands for a missing one.
func (k KVP) OneOf(key, fallback string, values ...string) (string, error) {
	if k.Get(key) == "" && fallback != "" {
		return fallback, nil
	}
	for _, value := range values {
		if strings.EqualFold(value, k.Get(key)) {
			return value, nil
		}
	}
	return "", k.Invalid(key, "one of %s", strings.Join(values, ", "))
}

// MediaType is OneOf for formats. It drops options after a semicolon, and mends an unescaped plus.
func (k KVP) MediaType(key, fallback string, types ...string) (string, error) {
	bare, _, _ := strings.Cut(k.Get(key), ";")
	return KVP{key: {strings.ReplaceAll(strings.TrimSpace(bare), " ", "+")}}.OneOf(key, fallback, types...)
}

// Invalid reports that a key is missing or wrong, and what would be right.
func (k KVP) Invalid(key, pattern string, args ...any) error {
	err := note.Invalidf(key, k.Get(key), pattern, args...)
	if k.Get(key) == "" {
		return WithCode(MissingParameterValue, err)
	}
	return err
}

// Lang is the language that the vendor key LANG asks for.
func (k KVP) Lang() locale.Lang {
	if strings.EqualFold(k.Get("LANG"), string(locale.Spanish)) {
		return locale.Spanish
	}
	return locale.English
}

// LangPrefix starts the query of a link so that it keeps the language.
func LangPrefix(lang locale.Lang) string {
	if lang == locale.Spanish {
		return "?lang=es&"
	}
	return "?"
}
