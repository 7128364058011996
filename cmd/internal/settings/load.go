package settings

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/world/text"
)

// FindData takes the data folder from the environment, unless the command line has it.
func (s *Settings) FindData(given *pflag.FlagSet) {
	if value := os.Getenv("MUDD_DATA"); value != "" && !given.Changed("data") {
		s.Data = datadir.Dir(value)
	}
}

// Load fills in what the command line left out: from the environment, or else from
// mudd.toml. The flags that were given are those of a command, and may be only
// some of the settings. It returns the first mistake.
func (s *Settings) Load(given *pflag.FlagSet) error {
	s.FindData(given)
	return cmp.Or(s.load(given.Changed)...)
}

// LoadWhatIsValid is Load for a command that has called FindData, and that a mistake in
// the settings need not stop. It writes a warning for each.
func (s *Settings) LoadWhatIsValid(warnings io.Writer) {
	for _, mistake := range s.load(func(string) bool { return false }) {
		fmt.Fprintf(warnings, "mudd: warning: %v (going on without it)\n", mistake)
	}
}

func (s *Settings) load(given func(name string) bool) (mistakes []error) {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	s.AddServerFlags(all)
	decided := map[string]bool{} // has every flag's name
	all.VisitAll(func(flag *pflag.Flag) {
		variable := "MUDD_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		value := os.Getenv(variable)
		decided[flag.Name] = given(flag.Name) || value != ""
		if given(flag.Name) || value == "" || flag.Name == "data" {
			return
		}
		if err := flag.Value.Set(value); err != nil {
			if _, mayBeSecret := flag.Value.(*Command); !mayBeSecret {
				variable = fmt.Sprintf("%s=%q", variable, value)
			}
			mistakes = append(mistakes, fmt.Errorf("%s: %w", variable, err))
		}
	})

	path := s.Data.Settings()
	values, err := readTOML(path)
	if err != nil {
		return append(mistakes, err)
	}
	for _, err := range s.setFromFile(values, all, decided) {
		mistakes = append(mistakes, fmt.Errorf("%s: %w", path, err))
	}
	return mistakes
}

// setFromFile sets the tables, and each flag that has not been decided elsewhere.
func (s *Settings) setFromFile(values map[string]any, flags *pflag.FlagSet, decided map[string]bool) (mistakes []error) {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		var err error
		name := strings.ReplaceAll(key, "_", "-")
		flag := flags.Lookup(name)
		switch {
		case key == "doors":
			s.doors, s.doorMenu, err = readDoors(values[key], s.Data)
		case key == "rlogin":
			s.Listen.Boards, err = readBoards(values[key])
		case key == "webhooks":
			s.webhooks, err = readWebhooks(values[key])
		case key == "ftn":
			s.ftn, err = readFTN(values[key], s.Data)
		case key == "api":
			s.Tokens, err = readTokens(values[key])
		case flag == nil:
			hint := text.DidYouMean(name, slices.Values(slices.AppendSeq([]string{"doors", "rlogin", "webhooks", "ftn", "api"}, maps.Keys(decided))))
			err = fmt.Errorf("there is no setting %q%s", key, cmp.Or(hint, "; mudd --help lists them"))
		case flag.Name == "data":
			err = errors.New("the data folder cannot be set from inside it; use --data")
		case key != flag.Name && values[flag.Name] != nil:
			err = fmt.Errorf("%s is set twice, once as %s", flag.Name, key)
		case !decided[flag.Name]:
			err = s.setFlag(flag, key, values[key])
		}
		if err != nil {
			mistakes = append(mistakes, err)
		}
	}
	return mistakes
}

// setFlag gives a flag the value that the file has for key.
func (s *Settings) setFlag(flag *pflag.Flag, key string, value any) error {
	if command, ok := flag.Value.(*Command); ok {
		if err := command.setFromFile(value, s.Data); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		return nil
	}
	items, isList := value.([]any)
	if _, takesList := flag.Value.(pflag.SliceValue); !isList || !takesList {
		items = []any{value}
	}
	for _, item := range items {
		switch item.(type) {
		case []any, map[string]any:
			return fmt.Errorf("%s takes one value, not a list or a table", key)
		}
		written := strings.TrimFunc(fmt.Sprint(item), isBlank)
		if _, takesPath := flag.Annotations[isPath]; takesPath && written != "" {
			written = s.Data.Path(written)
		}
		if err := flag.Value.Set(written); err != nil && flag.Value.Type() == "duration" {
			return fmt.Errorf(`%s = %v: give a time in seconds, minutes or hours, such as "90s" or "24h"`, key, item)
		} else if err != nil {
			return fmt.Errorf("%s = %v: %w", key, item, err)
		}
	}
	return nil
}
