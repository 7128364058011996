package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Load fills in what the command line left out: from the environment, or else from
// mudd.toml. The flags that were given are those of a command, and may be only
// some of the settings.
func (s *Settings) Load(given *pflag.FlagSet) error {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	s.AddServerFlags(all)
	var names []string
	all.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })

	decided := map[string]bool{} // has every flag's name
	for _, name := range names {
		variable := "MUDD_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		value := os.Getenv(variable)
		decided[name] = given.Changed(name) || value != ""
		if given.Changed(name) || value == "" {
			continue
		}
		if err := all.Lookup(name).Value.Set(value); err != nil {
			return fmt.Errorf("%s=%q: %w", variable, value, err)
		}
	}

	path := s.Data.Settings()
	values, err := readTOML(path)
	if err != nil {
		return err
	}
	if err := s.setFromFile(values, all, decided); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// setFromFile sets the doors, and each flag that has not been decided elsewhere.
func (s *Settings) setFromFile(values map[string]any, flags *pflag.FlagSet, decided map[string]bool) (err error) {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		flag := flags.Lookup(strings.ReplaceAll(key, "_", "-"))
		switch {
		case key == "doors":
			s.doors, err = readDoors(values[key], s.Data)
		case flag == nil:
			err = fmt.Errorf("there is no setting %q; %s", key, nearestSetting(key, decided))
		case flag.Name == "data":
			err = errors.New("the data folder cannot be set from inside it; use --data")
		case key != flag.Name && values[flag.Name] != nil:
			err = fmt.Errorf("%s is set twice, once as %s", flag.Name, key)
		case !decided[flag.Name]:
			err = s.setFlag(flag, key, values[key])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// setFlag gives a flag the value that the file has for key.
func (s *Settings) setFlag(flag *pflag.Flag, key string, value any) error {
	items, isList := value.([]any)
	if _, takesList := flag.Value.(pflag.SliceValue); !isList || !takesList {
		items = []any{value}
	}
	for _, item := range items {
		switch item.(type) {
		case []any, map[string]any:
			return fmt.Errorf("%s takes one value, not a list or a table", key)
		}
		text := fmt.Sprint(item)
		if _, takesPath := flag.Annotations[isPath]; takesPath && text != "" {
			text = s.Data.Path(text)
		}
		if err := flag.Value.Set(text); err != nil {
			return fmt.Errorf("%s = %v: %w", key, item, err)
		}
	}
	return nil
}

// readTOML reads a file however an editor saved it. A missing one is empty.
func readTOML(path string) (values map[string]any, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	fallback := encoding.Nop
	if !utf8.Valid(data) {
		fallback = charmap.Windows1252
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data); err != nil {
		return nil, fmt.Errorf("%s: %w; save it as UTF-8", path, err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "").Replace(string(data))
	var syntax *toml.DecodeError
	if err := toml.Unmarshal([]byte(text), &values); errors.As(err, &syntax) {
		line, _ := syntax.Position()
		return nil, fmt.Errorf(`%s:%d: %s; a line is name = 123 or name = "text"`, path, line, strings.TrimPrefix(err.Error(), "toml: "))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return values, nil
}

func nearestSetting(key string, names map[string]bool) string {
	distance := func(name string) int { return levenshtein.ComputeDistance(strings.ToLower(key), name) }
	nearest := slices.MinFunc(slices.Sorted(maps.Keys(names)), func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) > max(2, len(key)/3) {
		return "mudd --help lists them"
	}
	return fmt.Sprintf("did you mean %q?", nearest)
}
