package settings

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/charmap"

	"github.com/mudd/mudd/world/text"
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

// setFromFile sets the tables, and each flag that has not been decided elsewhere.
func (s *Settings) setFromFile(values map[string]any, flags *pflag.FlagSet, decided map[string]bool) (err error) {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		name := strings.ReplaceAll(key, "_", "-")
		flag := flags.Lookup(name)
		switch {
		case key == "doors":
			s.doors, err = readDoors(values[key], s.Data)
		case key == "webhooks":
			s.webhooks, err = readWebhooks(values[key])
		case key == "api":
			s.Tokens, err = readTokens(values[key])
		case flag == nil:
			hint := text.DidYouMean(name, slices.Values(slices.AppendSeq([]string{"doors", "webhooks", "api"}, maps.Keys(decided))))
			err = fmt.Errorf("there is no setting %q%s", key, cmp.Or(hint, "; mudd --help lists them"))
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
		written := fmt.Sprint(item)
		if _, takesPath := flag.Annotations[isPath]; takesPath && written != "" {
			written = s.Data.Path(written)
		}
		if err := flag.Value.Set(written); err != nil {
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
	decoded, line, err := text.Decoder{Legacy: charmap.Windows1252}.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", path, line, err)
	}
	decoded = strings.ReplaceAll(decoded, "\x1a", "") // lines may have been added after DOS's end of file
	var syntax *toml.DecodeError
	if err := toml.Unmarshal([]byte(decoded), &values); errors.As(err, &syntax) {
		line, _ := syntax.Position()
		return nil, fmt.Errorf(`%s:%d: %s; a line is name = 123 or name = "text"`, path, line, strings.TrimPrefix(err.Error(), "toml: "))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return values, nil
}
