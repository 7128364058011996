package transcript

import (
	"context"
	"log/slog"
	"strings"
)

const keptPrints = 20

// prints is the game's log. It keeps the last that scripts printed, to show with a failure.
type prints []string

func (p prints) String() string {
	if len(p) == 0 {
		return ""
	}
	return "\nscripts printed:\n" + indent(strings.Join(p, "\n"), "    ")
}

func (p *prints) Handle(_ context.Context, record slog.Record) error {
	if record.Message == "print" {
		var parts []string
		record.Attrs(func(a slog.Attr) bool {
			parts = append(parts, a.Value.String())
			return true
		})
		*p = append((*p)[max(0, len(*p)-keptPrints+1):], strings.Join(parts, ": "))
	}
	return nil
}

func (*prints) Enabled(context.Context, slog.Level) bool { return true }
func (p *prints) WithAttrs([]slog.Attr) slog.Handler     { return p }
func (p *prints) WithGroup(string) slog.Handler          { return p }
