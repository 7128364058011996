package relay

import (
	"reflect"
	"strings"
	"testing"
)

func TestARestartHasAPlaceForEachFieldOfASession(t *testing.T) {
	for field := range reflect.TypeFor[session]().Fields() {
		sameName := func(name string) bool { return strings.EqualFold(name, field.Name) }
		if _, found := reflect.TypeFor[savedSession]().FieldByNameFunc(sameName); !found {
			t.Errorf("session.%s would be lost; add it to savedSession, save and restore", field.Name)
		}
	}
}
