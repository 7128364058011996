package main

import "github.com/mudd/mudd/netcore"

// doorSettings are the [doors.NAME] tables of the settings file.
type doorSettings struct{}

func (*doorSettings) load(any, string) error { return nil }

func (*doorSettings) configure(*netcore.Config) {}
