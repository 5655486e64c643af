package rainfall

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

const minutesPerDay = 1440

// ParseDuration reads a positive number and its unit, such as 1d, 36h, 1.5h or 30min.
func ParseDuration(text string) (minutes float64, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch text[len(number):] {
	case "d", "day", "days", "dia", "dias", "día", "días":
		value *= minutesPerDay
	case "h", "hr", "hrs", "hour", "hours", "hora", "horas":
		value *= 60
	case "min", "mins", "minute", "minutes", "minuto", "minutos":
	default:
		return 0, false
	}
	value = roundMinutes(value)
	if err != nil || value <= 0 || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}

// FormatDuration gives each duration one spelling, in the largest unit that divides it.
func FormatDuration(minutes float64) string {
	minutes = roundMinutes(minutes)
	unit := "min"
	if math.Mod(minutes, minutesPerDay) == 0 {
		minutes, unit = minutes/minutesPerDay, "d"
	} else if math.Mod(minutes, 60) == 0 {
		minutes, unit = minutes/60, "h"
	}
	return strconv.FormatFloat(minutes, 'f', -1, 64) + unit
}

// roundMinutes sheds the error of changing units, so that 1.1h is 66min.
func roundMinutes(minutes float64) float64 { return math.Round(minutes*1e6) / 1e6 }
